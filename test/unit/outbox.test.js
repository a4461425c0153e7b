import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { addOnOf } from '../../worker/add-on.ts';
import { Outbox } from '../../worker/outbox/outbox.ts';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { manualChannel, manualRelay } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';
import { range } from '../support/waiting.js';
import { ReferenceModel } from './reference-queue.js';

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
  page.clock.advance(0);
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
  await fc.assert(property, seededRuns(500));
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
  page.clock.advance(0);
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

async function connectedPair() {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  const connection = page.relay.connect(channel.page);
  const post = vi.spyOn(Outbox.prototype, 'post');
  worker.connect(channel.worker);
  await channel.drain();
  await Promise.all([worker.flush(), channel.drain()]);
  const outbox = post.mock.contexts.at(-1);
  post.mockRestore();
  return { page, worker, channel, connection, buffer: outbox.backlog.buffer };
}

test('a worker that never yields keeps a bounded number of bytes, and each command is run or reported', async () => {
  const command = fc.record({ megabytes: fc.nat(9), isText: fc.boolean(), pauseMs: fc.constantFrom(0, 5) });
  const property = fc.asyncProperty(
    fc.array(command, { maxLength: 30, size: 'max' }),
    fc.nat(30),
    async (commands, closesAfter) => {
      const { page, worker, channel, connection, buffer } = await connectedPair();
      const dropped = [];
      page.handle(Toast);
      commands.forEach(({ megabytes, isText, pauseMs }, n) => {
        if (n === closesAfter) connection.close();
        vi.advanceTimersByTime(pauseMs);
        const payload = isText ? 'x'.repeat(megabytes * 1e6) : new Uint8Array(megabytes * 1e6);
        worker.proxy(Toast, { onDrop: () => dropped.push(n) }).show(n, payload);
        while (channel.page.inbound.length) channel.page.receive(channel.page.inbound.shift());
        const kept = buffer.all().reduce((sum, { options }) => sum + options.copy.args[1].length, 0);
        expect(kept).toBeLessThanOrEqual(32 << 20);
      });
      await channel.drain();
      page.relay.connect(channel.page);
      await channel.drain();
      page.clock.advance(0);
      expect([...page.log, ...dropped].sort((a, b) => a - b)).toEqual(range(commands.length));
      if (closesAfter >= commands.length) expect(dropped).toEqual([]);
    },
  );
  await fc.assert(property, seededRuns(25));
});

test('what a first task sent to a page that listened is not sent again, if it is large', async () => {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  const post = vi.spyOn(channel.worker, 'postMessage');
  page.relay.connect(channel.page);
  worker.connect(channel.worker);
  for (let n = 0; n < 20; n++) worker.proxy(Toast).show(new Uint8Array(1e5));
  await channel.drain();
  expect(post.mock.calls.filter(([{ message }]) => message.kind === 'batch')).toHaveLength(20);
});

test('with no page, commands expire in the worker as they would in a plain list', async () => {
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
  const step = fc.record({ expiryMs: fc.constantFrom(undefined, 10, 50, Infinity), waitMs: fc.nat(30) });
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 20 }),
    fc.boolean(),
    async (steps, knowsOfClose) => {
      const { page, worker, channel, connection } = await connectedPair();
      const model = new ReferenceModel({
        actionExpiryMs: Infinity,
        maxQueueSize: Infinity,
        maxBacklog: Infinity,
      });
      const drops = new Map();
      connection.close();
      if (knowsOfClose) await channel.drain();
      for (const [id, { expiryMs, waitMs }] of steps.entries()) {
        worker.proxy(Toast, { expiryMs, onDrop: (reason) => drops.set(id, reason) }).show(id);
        model.dispatch({ id, feature: Toast, expiryMs });
        await channel.drain();
        vi.advanceTimersByTime(waitMs);
        model.advance(waitMs);
        expect(drops).toEqual(model.drops);
      }
      page.relay.connect(channel.page);
      await channel.drain();
      expect(page.relay.getMetrics()).toMatchObject({ expired: drops.size, pending: model.waiting.length });
      expect(vi.getTimerCount()).toBe(0);
    },
  );
  await fc.assert(property, seededRuns(200));
});

test("a channel's message arrives just before the batch that it was posted for", async () => {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  let send;
  page.relay.connect(channel.page);
  addOnOf(worker).openChannel(channel.worker, {
    onOpen: (given) => (send = given),
    beforePost: () => send('add-on'),
  });
  await channel.drain();
  worker.proxy(Toast).show();
  expect(channel.page.inbound.map(({ message }) => message.body ?? message.kind)).toEqual([
    'add-on',
    'batch',
  ]);
});
