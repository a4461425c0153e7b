// Hosts a Lab, and starts in the way that its name asks for.
import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { Lab } from './lab-model.js';
import { pause } from './waiting.js';

const [scope, story, kind] = self.name.split(' ');
const relay = KRelay.create(scope);
const endpoint =
  kind === 'MessagePort'
    ? await new Promise((resolve) =>
        addEventListener('message', ({ ports }) => ports[0] && resolve(ports[0])),
      )
    : undefined;

const models = { lab: new Lab(relay), plain: { add: (a, b) => a + b } };
if (story.startsWith('awaits')) await pause(200);
if (story.endsWith('throws')) throw new RangeError('no config');

const STORIES = {
  promises: () => pause(200).then(() => models),
  rejects: () => Promise.reject(new RangeError('no config')),
  closes: () => (self.close(), new Promise(() => {})),
};
models.lab.context.connection = exposeModels(STORIES[story]?.() ?? models, { relay, endpoint });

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
