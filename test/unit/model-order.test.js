// What comes before what, with each message moved by the test.
import { configureStore, SHOULD_AUTOBATCH } from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { checkpoint, exposeModels } from 'krelay/model/worker';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Field } from '../../src/hooks/field.ts';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { manualChannel, manualRelay } from '../support/manual-relay.js';
import { openInstances } from '../support/open-instances.js';
import { nextTask, range } from '../support/waiting.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => [vi.useRealTimers(), vi.unstubAllGlobals()]);

test('a reply finds the change of a store that tells late, in each instance that follows it', async () => {
  let count = 0;
  const store = { getState: () => count, subscribe() {} };
  const app = await openInstances(2, () => ({ store, add: () => void count++ }));
  const seen = app
    .screenOf(0)
    .call.add()
    .then(() => [0, 1].map((key) => app.screenOf(key).getState()));
  expect(await app.settle(seen)).toEqual([1, 1]);
});

test("a reply finds an action that Redux Toolkit batches in another instance's store", async () => {
  const reducer = (count = 0, { type }) => count + Number(type === 'added');
  const stores = range(2).map(() => configureStore({ reducer }));
  const app = await openInstances(2, (key) => ({
    store: stores[key],
    add: () => void stores[1].dispatch({ type: 'added', meta: { [SHOULD_AUTOBATCH]: true } }),
  }));
  expect(await app.settle(app.screenOf(0).call.add().then(app.screenOf(1).getState))).toBe(1);
});

test('an item comes after the change of its own instance, though that store tells late', async () => {
  let count = 0;
  const app = await openInstances(1, () => ({
    store: { getState: () => count, subscribe() {} },
    async *add() {
      yield ++count;
    },
  }));
  const stream = await app.settle(app.screenOf(0).call.add());
  expect(await app.settle(stream.next().then(app.screenOf(0).getState))).toBe(1);
});

test("a function comes after the change of any instance, also from that store's own subscriber", async () => {
  const stores = range(2).map(() => createStore({ count: 0 }));
  let onChange;
  stores[1].subscribe(() => onChange());
  const app = await openInstances(2, (key) => ({
    store: stores[key],
    add(tell) {
      onChange = tell;
      stores[1].set({ count: 1 });
    },
  }));
  const seen = [];
  await app.settle(app.screenOf(0).call.add(() => void seen.push(app.screenOf(1).getState().count)));
  expect(seen).toEqual([1]);
});

test('an instance that waits for a frame to open is not taken for open after a reset', async () => {
  vi.stubGlobal('requestAnimationFrame', () => 0);
  vi.stubGlobal('cancelAnimationFrame', () => {});
  const app = await openInstances(5, (key) =>
    key ? { store: createStore({ key }) } : new Promise(() => {}),
  );
  const statusOfLast = () => app.screenOf(4).status.getState().status;
  expect(statusOfLast()).toBe('starting');
  app.host.reset();
  expect(statusOfLast()).toBe('starting');
});

test('an abort ends the wait of a checkpoint for a page that takes nothing', async () => {
  let reason;
  const app = await openInstances(1, () => ({
    async report(tell, signal) {
      try {
        for (;;) await checkpoint((tell(), signal));
      } catch (error) {
        reason = error;
      }
    },
  }));
  const controller = new AbortController();
  const ended = app.screenOf(0).call.report(() => {}, controller.signal);
  await app.channel.worker.step();
  const isWaiting = () => app.channel.page.inbound.some(({ message }) => message.body.steps.includes('mark'));
  while (!isWaiting()) await nextTask();
  controller.abort('enough');
  await app.channel.worker.step();
  while (!reason) await nextTask();
  await app.settle(ended);
  expect(reason).toBe('enough');
});

test('a read of a stream comes after the value that a field holds back', async () => {
  let typed;
  const app = await openInstances(1, () => ({
    store: createStore({}),
    type: (text) => ((typed = text), new Promise(() => {})),
    async *echo() {
      yield typed;
    },
  }));
  const model = app.screenOf(0);
  const stream = await app.settle(model.call.echo());
  const [field, binding] = [new Field(), { model, select: () => '', send: model.call.type, coalesce: true }];
  for (const text of ['a', 'ab']) field.set(binding, text).catch(() => {});
  expect((await app.settle(stream.next())).value).toBe('ab');
});

test('the last commands of a flood are posted before the reply', async () => {
  const app = await openInstances(1, (_, { relay }) => ({
    flood: () => range(1000).forEach((n) => relay.proxy(Toast).show(n)),
  }));
  const flooded = app.screenOf(0).call.flood();
  await app.channel.worker.step();
  const kinds = app.channel.page.inbound.map(({ message }) => message.body?.kind ?? message.kind);
  expect(kinds.slice(-2)).toEqual(['batch', 'comlink']);
  await app.settle(flooded);
});

test('a state that waits for a frame when its host is closed does not show after a reset', async () => {
  const frames = [];
  vi.stubGlobal('requestAnimationFrame', (callback) => frames.push(callback));
  vi.stubGlobal('cancelAnimationFrame', () => {});
  const [channel, store] = [manualChannel(), createStore({ rows: [] })];
  const connection = exposeModels(
    { inbox: { store } },
    { relay: createWorkerRelay('default'), endpoint: channel.worker },
  );
  const host = connectModels('backlog', () => channel.page, { relay: manualRelay().relay });
  const inbox = host.model('inbox', 'initial');
  host.start();
  await channel.drain();
  // Each look at the clock takes a frame's time.
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 20));
  store.set({ rows: range(100) });
  store.set({ rows: ['private'] });
  await channel.drain();
  expect(inbox.getState()).toEqual({ rows: [] });
  host.close();
  host.reset();
  while (frames.length) frames.shift()();
  expect(inbox.getState()).toBe('initial');
  connection.close();
});
