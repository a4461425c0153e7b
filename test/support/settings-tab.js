import { openSettings } from 'krelay/settings';
import { remoteControl } from './remote-control.js';
import { startWorker } from './rig.js';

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
