import { connectModels } from 'krelay/model';
import { createMemorySettings } from 'krelay/settings';

export const settings = createMemorySettings({ defaults: { theme: 'light' } });

const start = () => new Worker(new URL('./app.worker.js', import.meta.url), { type: 'module' });
export const greeter = connectModels('app', start).model('greeter', { mark: '' });
