// One trial of each kind. Each checks that every command arrived, whole and in order.
// Coalesced progress runs at most one handler in a frame. It is compared with Comlink's two primitives, which all run.
import { defineFeature, KRelay } from 'krelay';
import { now } from './clock.js';
import { nextFrame, watchFrames } from './frames.js';
import { payloads } from './payloads.js';
import { receivers } from './receivers.js';

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const NEEDS_OWN_PORT = ['penpal', 'capnweb'];

/** Runs `trial` with a fresh worker that is connected in the given way. */
async function withWay(way, givenSetup, trial) {
  const setup = { ...givenSetup, scope: String(Math.random()) };
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  const control = new MessageChannel();
  const own = NEEDS_OWN_PORT.includes(way) ? new MessageChannel() : undefined;
  const job = (job, details, ports) =>
    new Promise((resolve) => {
      control.port1.onmessage = ({ data }) => resolve(data);
      control.port1.postMessage({ job, ...details }, ports);
    });
  worker.postMessage(null, [control.port2]);
  const link = { job, onCommand: undefined };
  link.kept = receivers[way](own?.port1 ?? worker, (n, value) => link.onCommand(n, value), setup);
  await job('open', { way, setup }, own && [own.port2]);
  try {
    return await trial(link);
  } finally {
    if (way === 'krelay') link.kept.relay.reset();
    worker.terminate();
  }
}

/** Resolves with the time of the last handler. With several priorities, order is checked within each. */
function expectCommands(link, payload, count, { priorities, coalesce } = {}) {
  const { isWhole } = payloads[payload];
  const lanes = priorities?.length ?? 1;
  const next = Array.from({ length: lanes }, (_, lane) => lane);
  let left = count;
  return new Promise((resolve, reject) => {
    link.onCommand = (n, value) => {
      const isInOrder = coalesce ? n >= next[0] : n === next[n % lanes];
      if (!isInOrder || !isWhole(value, n)) reject(new Error(`Command ${n} came out of order, or damaged.`));
      next[n % lanes] = n + lanes;
      left--;
      if (coalesce ? n === count - 1 : !left) resolve(now());
    };
  });
}

async function timeBurst(link, payload, count, setup) {
  const stopWatching = await watchFrames();
  const [endedAt, { startedAt }] = await Promise.all([
    expectCommands(link, payload, count, setup),
    link.job('burst', { payload, count }),
  ]);
  return { microseconds: ((endedAt - startedAt) * 1000) / count, worstGapMs: await stopWatching() };
}

/** Sends a burst that nothing handles, and resolves when the page has taken all of it in. */
async function sendUnhandled({ job, kept: { relay } }, count) {
  const total = relay.getMetrics().dispatched + count;
  const { startedAt } = await job('burst', { payload: 'primitives', count });
  await job('flush');
  if (relay.getMetrics().dispatched !== total) throw new Error('Commands went missing.');
  return now() - startedAt;
}

/** The same time for every way, then a rest in which the compiler's own threads can finish. */
async function warmUp(work) {
  for (const end = now() + 1000; now() < end;) await work();
  await pause(200);
}

async function heapSize() {
  await pause(50);
  globalThis.gc();
  return performance.memory.usedJSHeapSize;
}

export const relayTrials = {
  burst: ({ way, payload, count, setup, warm }) =>
    withWay(way, setup, async (link) => {
      if (warm) await warmUp(() => timeBurst(link, payload, 20_000, setup));
      else await timeBurst(link, payload, 5000, setup);
      return timeBurst(link, payload, count, setup);
    }),

  evicted: ({ count }) =>
    withWay('krelay', { unhandled: true }, async (link) => {
      await warmUp(() => sendUnhandled(link, 20_000));
      return { microseconds: ((await sendUnhandled(link, count)) * 1000) / count };
    }),

  memory: ({ count, setup }) =>
    withWay(
      'krelay',
      { ...setup, unhandled: true, relayOptions: { maxQueueSize: Infinity } },
      async (link) => {
        await sendUnhandled(link, 20_000);
        const before = await heapSize();
        await sendUnhandled(link, count);
        return { bytes: ((await heapSize()) - before) / count };
      },
    ),

  /** Commands far apart, sent at points spread evenly over a frame. */
  single: ({ way, payload, count }) =>
    withWay(way, {}, async (link) => {
      await warmUp(() => timeBurst(link, 'primitives', 10));
      const mean = { handledMs: 0, paintedMs: 0 };
      for (let round = -count; round < count; round++) {
        if (!round) performance.mark('measuring');
        await nextFrame();
        await pause((Math.abs(round) % 8) * 2);
        let handledAt;
        const painted = new Promise((resolve) => {
          // A resize observer runs after all of a frame's callbacks, and before its paint.
          const observer = new ResizeObserver(() => [observer.disconnect(), resolve(now())]);
          const { isWhole } = payloads[payload];
          link.onCommand = (n, value) => [
            (handledAt = isWhole(value, n) && now()),
            observer.observe(document.body),
          ];
        });
        const [paintedAt, { startedAt }] = await Promise.all([painted, link.job('single', { payload })]);
        if (!handledAt) throw new Error('The command came damaged.');
        // The first half only warms up.
        if (round < 0) continue;
        mean.handledMs += (handledAt - startedAt) / count;
        mean.paintedMs += (paintedAt - startedAt) / count;
      }
      await nextFrame();
      performance.mark('measuring');
      return mean;
    }),

  roundTrip: ({ way }) =>
    withWay(way, {}, async ({ job }) => ({ ms: await job('roundTrip', { count: 50 }) })),

  onPage({ count }) {
    const Counter = defineFeature('counter');
    let next = 0;
    const registration = KRelay.register(Counter, { add: (n) => void (next = n === next ? n + 1 : NaN) });
    const startedAt = now();
    for (let n = 0; n < count; n++) KRelay.dispatch(Counter, (it) => it.add(n, 'item'));
    const microseconds = ((now() - startedAt) * 1000) / count;
    registration.dispose();
    if (next !== count) throw new Error('Commands came out of order.');
    return { microseconds };
  },
};
