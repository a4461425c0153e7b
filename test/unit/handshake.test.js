import fc from 'fast-check';
import { transfer } from 'krelay';
import { expect, test } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { manualChannel, manualRelay, settle } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';
import { range } from '../support/waiting.js';

/** Plays `steps` on the two ends of one channel, then connects both and lets everything arrive. */
async function play(steps) {
  const page = manualRelay();
  const worker = createWorkerRelay('default');
  const channel = manualChannel();
  const controller = new AbortController();
  const dropped = [];
  const connections = {};
  let sent = 0;
  const send = (options, extra) => {
    const n = sent++;
    worker.proxy(Toast, { onDrop: () => dropped.push(n), ...options }).show(n, extra);
  };
  const actions = {
    dispatch: () => worker.proxy(Toast).show(sent++),
    burst: () => range(140).forEach(actions.dispatch),
    ticketed: () => send(),
    coalesced: () => send({ coalesce: true }),
    abortable: () => send({ signal: controller.signal }),
    transfer: (buffer = new ArrayBuffer(1)) => send({}, transfer(buffer, [buffer])),
    abort: () => controller.abort(),
    pageConnects: () => (connections.page = page.relay.connect(channel.page)),
    pageCloses: () => connections.page?.close(),
    workerConnects: () => (connections.worker = worker.connect(channel.worker)),
    workerCloses: () => connections.worker?.close(),
    pageReads: () => channel.page.step(),
    workerReads: () => channel.worker.step(),
    frame: () => page.clock.advance(0),
    yield: settle,
  };
  page.handle(Toast);
  worker.configure({ onError: (error) => page.errors.push(error) });
  for (const step of [...steps, 'pageConnects', 'workerConnects']) {
    const result = actions[step]();
    if (result instanceof Promise) await result;
  }
  await channel.drain();
  page.clock.advance(0);
  await channel.drain();
  expect(page.errors).toEqual([]);
  return { sent, dropped, log: page.log, metrics: page.relay.getMetrics() };
}

const TRAFFIC = [
  'pageConnects',
  'workerConnects',
  'pageReads',
  'pageReads',
  'workerReads',
  'workerReads',
  'yield',
  'frame',
];
const check = (steps, verify) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...TRAFFIC, ...steps), { maxLength: 40, size: 'max' }),
      async (order) => {
        verify(await play(order));
      },
    ),
    seededRuns(1000),
  );
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

test.each(['pageCloses', 'workerCloses'])(
  'in every order of start, loss and %s, all arrives once and in order',
  (closes) => check(['dispatch', 'burst', closes], ({ sent, log }) => expect(log).toEqual(range(sent))),
);

test('with transfers, coalescing and aborts, each command either runs or is dropped, never both', () =>
  check(
    ['ticketed', 'coalesced', 'abortable', 'transfer', 'abort', 'pageCloses'],
    ({ sent, log, dropped }) => {
      expect(log).toEqual(ascending(log));
      // A command that reached the page outlives its connection, and its onDrop does not.
      expect(new Set([...log, ...dropped]).size).toBe(log.length + dropped.length);
      expect(log.length + dropped.length).toBeLessThanOrEqual(sent);
    },
  ));

test('with no close, each of those is accounted for exactly once, on both threads', () =>
  check(['ticketed', 'coalesced', 'abortable', 'transfer', 'abort'], ({ sent, log, dropped, metrics }) => {
    expect(ascending([...log, ...dropped])).toEqual(range(sent));
    expect(metrics).toMatchObject({ dispatched: sent, dropped: dropped.length });
  }));

test('when both ends close, what does not arrive is reported', () =>
  check(['ticketed', 'transfer', 'pageCloses', 'workerCloses'], ({ sent, log, dropped }) => {
    expect(log).toEqual(ascending([...new Set(log)]));
    expect(ascending([...new Set([...log, ...dropped])])).toEqual(range(sent));
  }));

test('a transfer survives the connect, close and connect of a StrictMode effect', async () => {
  const steps = ['pageConnects', 'pageCloses', 'pageConnects', 'workerConnects', 'transfer'];
  expect(await play(steps)).toMatchObject({ log: [0], dropped: [] });
});
