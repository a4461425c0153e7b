import { now } from './clock.js';
import { payloads } from './payloads.js';
import { senders } from './senders.js';

let sender;
/** Time spent in the way's own message listeners, which is part of what a command costs the worker. */
let listeningMs = 0;

const jobs = {
  async open({ way, setup }, [ownPort]) {
    const port = ownPort ?? self;
    let since;
    port.addEventListener('message', () => (since = performance.now()));
    sender = await senders[way](port, setup);
    port.addEventListener('message', () => (listeningMs += performance.now() - since));
  },

  burst({ payload, count }) {
    const { make } = payloads[payload];
    const startedAt = now();
    for (let n = 0; n < count; n++) sender.send(n, make(n));
    sender.finish?.();
    return { startedAt };
  },

  // The payload is made first, and the microtasks that a way leaves behind are waited for.
  async single({ payload }) {
    const value = payloads[payload].make(0);
    const startedAt = now();
    sender.send(0, value, payload === 'buffer' ? [value] : undefined);
    for (let tick = 0; tick < 12; tick++) await undefined;
    const workerMs = now() - startedAt + listeningMs;
    listeningMs = 0;
    return { startedAt, workerMs };
  },

  flush: () => sender.flush(),

  async roundTrip({ count }) {
    const startedAt = now();
    for (let n = 0; n < count; n++) await sender.ask();
    return (now() - startedAt) / count;
  },
};

// Jobs come by a port of their own, so that no way has to tell them from its traffic.
self.addEventListener(
  'message',
  ({ ports: [control] }) => {
    control.onmessage = async ({ data, ports }) => control.postMessage(await jobs[data.job](data, ports));
  },
  { once: true },
);
