import { connectModels } from 'krelay/model';
import { createMemorySettings } from 'krelay/settings';

const start = () => new Worker(new URL('./notes.worker.js', import.meta.url), { type: 'module' });
export const noteOf = connectModels('app', start).family('note', { text: '' });
export const settings = createMemorySettings({ defaults: { theme: 'light' } });
