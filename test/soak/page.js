import { KRelay } from 'krelay';
import { Toast } from '../support/features.js';
import { remoteControl } from '../support/remote-control.js';
import { startWorker } from '../support/rig.js';

const REMOUNT_EVERY = 7919;
let next = 0;
let faults = 0;
KRelay.configure({ onError: () => faults++ });

/** A component that nobody unregisters: it is only ever taken out of the document. */
function mount() {
  const owner = document.createElement('p');
  document.body.replaceChildren(owner);
  const show = (n, callback) => {
    if (n !== next++) faults++;
    callback?.();
    if (n % REMOUNT_EVERY === 0) mount();
  };
  KRelay.register(Toast, { show }, { owner });
}
mount();

/** Starts a worker, has it send `count` commands, and terminates it. */
export async function useOneWorker(count) {
  const worker = startWorker('default');
  KRelay.connect(worker);
  const unanswered = await remoteControl(worker)(
    async ({ relay, Toast }, from, count) => {
      const { signal } = new AbortController();
      let unanswered = 0;
      for (let n = from; n < from + count; n++) {
        if (n % 100) relay.dispatch(Toast, (toast) => toast.show(n));
        else relay.dispatch(Toast, (toast) => toast.show(n, () => unanswered--, unanswered++), { signal });
        if (n % 50_000 === 0) await relay.flush();
      }
      await relay.flush();
      return unanswered;
    },
    next,
    count,
  );
  faults += Math.abs(unanswered);
  worker.terminate();
}

export const tally = () => ({ arrived: next, faults, ...KRelay.getMetrics() });
