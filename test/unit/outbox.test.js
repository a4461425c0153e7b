import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { manualChannel, manualRelay, SEED } from '../support/manual-relay.js';
import { range } from '../support/waiting.js';
import { ReferenceModel } from './reference-model.js';

const FEATURES = ['a', 'b', 'c'].map((name) => ({ name }));

// With time standing still, runs grow long and interleave.
beforeEach(() => vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => vi.useRealTimers());

/** Dispatches with no page, then connects one. With `hasPort`, the worker has been posting into the void. */
async function connectLate(commands, maxBacklog, hasPort) {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  worker.configure({ maxBacklog, onError() {} });
  if (hasPort) worker.connect(channel.worker);
  commands.forEach(({ feature, priority }, id) => {
    if (id % 1500 === 0) vi.advanceTimersByTime(10);
    worker.proxy(feature, { priority }).show(id, ...range(id % 3));
  });
  await channel.drain();
  for (const feature of FEATURES) page.handle(feature);
  page.relay.connect(channel.page);
  worker.connect(channel.worker);
  await channel.drain();
  page.host.advance(0);
  return page;
}

test("a worker's runs keep and evict what a plain list would, and count the rest", async () => {
  const command = fc.record({ feature: fc.constantFrom(...FEATURES), priority: fc.constantFrom(0, 50, 50) });
  const property = fc.asyncProperty(
    fc.array(command, { maxLength: 120, size: 'max' }),
    fc.integer({ min: 1, max: 60 }),
    fc.boolean(),
    async (commands, maxBacklog, hasPort) => {
      const model = new ReferenceModel({ maxBacklog, maxQueueSize: Infinity });
      commands.forEach((command, id) => model.dispatch({ id, ...command }));
      for (const feature of FEATURES) model.register({ feature });
      while (model.frame());
      const { log, relay } = await connectLate(commands, maxBacklog, hasPort);
      expect(log).toEqual(model.ran.map(([id]) => id));
      expect(relay.getMetrics()).toMatchObject({ dispatched: commands.length, dropped: model.drops.size });
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 500 });
});

test('a backlog of several batches, taking turns among features, arrives whole and in order', async () => {
  const commands = range(20_000).map((n) => ({ feature: FEATURES[n % 7 ? n % 2 : 2] }));
  expect((await connectLate(commands, Infinity, false)).log).toEqual(range(20_000));
});

test('a command that is posted again, and then evicted, is not counted as lost', async () => {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  const send = (count) => range(count).forEach((n) => worker.proxy(Toast).show(n));
  worker.configure({ maxBacklog: 30, onError() {} });
  worker.connect(channel.worker);
  send(40);
  await channel.drain();
  send(10);
  page.handle(Toast);
  page.relay.connect(channel.page);
  await channel.worker.step();
  send(5);
  await channel.drain();
  expect(page.relay.getMetrics()).toMatchObject({ dispatched: 55, dropped: 20 });
});

test('a new worker behind the same port is not taken for the old one', async () => {
  const [page, channel] = [manualRelay(), manualChannel()];
  page.handle(Toast);
  page.relay.connect(channel.page);
  for (const text of ['first', 'second']) {
    const worker = createWorkerRelay('default');
    const connection = worker.connect(channel.worker);
    worker.proxy(Toast).show(text);
    await channel.drain();
    connection.close();
    await channel.drain();
  }
  page.host.advance(0);
  expect(page.log).toEqual(['first', 'second']);
});

test('closed connections leave no listener on either port', async () => {
  const channel = manualChannel();
  const connections = [
    manualRelay().relay.connect(channel.page),
    createWorkerRelay('default').connect(channel.worker),
  ];
  await channel.drain();
  expect(channel.page.countListeners()).toBeGreaterThan(0);
  for (const connection of connections) connection.close();
  await channel.drain();
  expect([channel.page.countListeners(), channel.worker.countListeners()]).toEqual([0, 0]);
});
