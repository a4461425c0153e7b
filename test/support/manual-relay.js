import { getEventListeners } from 'node:events';
import { createRelay } from '../../src/page/relay.ts';
import { ManualClock } from '../../src/testing/manual-clock.ts';
import { observe } from './rig.js';
import { nextTask } from './waiting.js';

/** A page relay with its `clock` in the open, so that a test can run single frames and spend their budget. */
export function manualRelay(options = {}) {
  const clock = new ManualClock();
  const seen = observe(createRelay('default', clock).relay);
  seen.relay.configure(options);
  return Object.assign(seen, { clock });
}

/** Lets every pending promise callback run. */
export const settle = () => new Promise(setImmediate);

/** Two ports whose messages move only when told to. As in a browser, one that finds no listener is lost. */
export function manualChannel() {
  const makePort = (other) => {
    const target = new EventTarget();
    return {
      inbound: [],
      addEventListener: target.addEventListener.bind(target),
      removeEventListener: target.removeEventListener.bind(target),
      postMessage: (message, transfer) => other().inbound.push(structuredClone(message, { transfer })),
      receive: (data) => target.dispatchEvent(new MessageEvent('message', { data })),
      countListeners: () =>
        ['message', 'messageerror', 'error'].flatMap((type) => getEventListeners(target, type)).length,
      async step() {
        if (this.inbound.length) this.receive(this.inbound.shift());
        await settle();
      },
    };
  };
  const page = makePort(() => worker);
  const worker = makePort(() => page);
  async function drain() {
    const hasMessages = () => page.inbound.length + worker.inbound.length > 0;
    await settle();
    do {
      while (hasMessages()) await Promise.all([page.step(), worker.step()]);
      // A reply may wait until the worker has had a turn with no message.
      for (let turn = 0; turn < 3; turn++) await nextTask();
    } while (hasMessages());
  }
  return { page, worker, drain };
}
