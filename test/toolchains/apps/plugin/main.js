// Characters of several bytes come before each `new Worker`: é, 語 and 🍵.
import './polyfill.js';
import { connectModels } from 'krelay/model';
import { describe } from './both.js';
import './main.css';

export const app = connectModels(
  'app',
  () => new Worker(new URL('./app.worker.js', import.meta.url), { type: 'module' }),
);
const second = connectModels(
  'second',
  () => new Worker(new URL('second.worker.js', import.meta.url), { type: 'module' }),
);
const shared = connectModels(
  'shared',
  () => new SharedWorker(new URL('./shared.worker.js', import.meta.url), { type: 'module', name: 'tabs' }),
);

const answerOf = (worker) => new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));

/** Shows a model's state, in an element with that id. */
function show(id, model) {
  const element = Object.assign(document.body.appendChild(document.createElement('p')), { id });
  model.subscribe(() => (element.textContent = model.getState().text));
  return model;
}

Object.assign(window, {
  hosts: { app, second, shared },
  tools: app.model('tools').call,
  note: show('note', app.family('note', { text: '' })(1)),
  secondModel: show('second', second.model('main', { text: '' })),
  sharedModel: show('shared', shared.model('main', { text: '' })),
  describe,
  loadScreen: () => import('./lazy-screen.js'),
  askPlain: () => answerOf(new Worker(new URL('./plain.worker.js', import.meta.url), { type: 'module' })),
  askClassic: () => answerOf(new Worker(new URL('./classic.worker.js', import.meta.url))),
});
