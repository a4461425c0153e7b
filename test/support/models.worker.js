// Hosts a Lab, and starts in the way that its name asks for.
import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { createLabModels } from './lab-models.js';
import { pause } from './waiting.js';

self.runs = (self.runs ?? 0) + 1;
const [scope, story, kind] = self.name.split(' ');
const relay = KRelay.create(scope);
const endpoint =
  kind === 'MessagePort'
    ? await new Promise((resolve) =>
        addEventListener('message', ({ ports }) => ports[0] && resolve(ports[0])),
      )
    : undefined;

const models = createLabModels(relay);
if (story.includes('noisy')) {
  setTimeout(() => {
    throw new Error('an unrelated timer');
  }, 20);
  void Promise.reject(new Error('an unrelated promise'));
  const caughtLater = Promise.reject(new Error('caught a moment later'));
  setTimeout(() => caughtLater.catch(() => {}), 50);
}
if (story.startsWith('awaits')) await pause(story.includes('noisy') ? 600 : 200);
if (story.endsWith('throws')) throw new RangeError('no config');

const STORIES = {
  promises: () => pause(200).then(() => models),
  'noisy-promises': () => pause(600).then(() => models),
  // It fails if a page holds this lock.
  flaky: () =>
    navigator.locks.request(`outage ${scope}`, { ifAvailable: true }, (lock) =>
      lock ? models : Promise.reject(new Error('offline')),
    ),
  rejects: () => Promise.reject(new RangeError('no config')),
  closes: () => (self.close(), new Promise(() => {})),
};
if (story === 'main-rejects') void Promise.reject(new RangeError('no config'));
else models.lab.context.connection = exposeModels(STORIES[story]?.() ?? models, { relay, endpoint });

if (story === 'early') {
  models.lab.store.set({ count: 1 });
  models.lab.context.toast.show(1);
  postMessage('exposed');
}
if (story === 'blocks') {
  models.lab.store.set({ count: 1 });
  for (const end = Date.now() + 1500; Date.now() < end;);
  models.lab.store.set({ count: 2 });
}
