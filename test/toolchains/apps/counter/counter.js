import { connectModels } from 'krelay/model';

const app = connectModels(
  'app',
  () => new Worker(new URL('./counter.worker.js', import.meta.url), { type: 'module' }),
);
export const counter = app.model('counter', { count: 0 });
export const issueOf = app.family('issue', { title: 'Blank' });
export const noteOf = app.family('note', { text: 'Blank' }, { keepMs: 0 });
