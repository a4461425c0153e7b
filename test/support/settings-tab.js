import { defineSettings, openSettings } from 'krelay/settings';
import { remoteControl } from './remote-control.js';
import { startWorker } from './rig.js';
import { block } from './waiting.js';

async function count({ openSettings }, name) {
  const settings = await openSettings(name, { defaults: { count: 0 } });
  for (let n = 0; n < 100; n++) await settings.update((draft) => void (draft.count += 1));
}

export async function join(name) {
  const watcher = await openSettings(name, { defaults: { count: 0 } });
  const running = [];
  window.counter = {
    countHere: () => running.push(count({ openSettings }, name)),
    countInWorker: () => running.push(remoteControl(startWorker(name))(count, name)),
    finished: () => Promise.all(running).then(() => true),
    /** Resolves with the count, once a copy that never writes has heard of at least `least`. */
    heard: (least) =>
      new Promise((resolve) => {
        const check = (value) => value >= least && resolve(value);
        watcher.subscribe('count', check);
        check(watcher.get('count'));
      }),
  };
}

/** Opens a copy here or in a worker. `copy(code)` then runs code beside it. */
export async function startCopy(name, kind) {
  const context = { defineSettings, openSettings, block, state: {} };
  window.copy =
    kind === 'worker'
      ? remoteControl(startWorker(name))
      : (code, ...args) => (0, eval)(`(${code})`)(context, ...args);
  await window.copy(async ({ defineSettings, openSettings, state }, name) => {
    const options = { defaults: { count: 0, twin: 0, list: [] }, encrypt: ['secret'] };
    state.define = () => (state.settings = defineSettings(name, options));
    state.settings = await openSettings(name, options);
  }, name);
}
