import { now } from './clock.js';
import { payloads } from './payloads.js';
import { senders } from './senders.js';

let sender;

const jobs = {
  async open({ way, setup }, [ownPort]) {
    sender = await senders[way](ownPort ?? self, setup);
  },

  burst({ payload, count }) {
    const { make } = payloads[payload];
    const startedAt = now();
    for (let n = 0; n < count; n++) sender.send(n, make(n));
    sender.finish?.();
    return { startedAt };
  },

  single({ payload }) {
    const value = payloads[payload].make(0);
    const startedAt = now();
    sender.send(0, value, payload === 'buffer' ? [value] : undefined);
    return { startedAt };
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
