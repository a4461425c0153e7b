import { connectModels } from 'krelay/model';

const start = () => new Worker(new URL('./counter.worker.js', import.meta.url), { type: 'module' });
export const counter = connectModels('app', start).model('counter', { count: 0 });
