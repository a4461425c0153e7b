// Cost follows what has changed. Time moves only where a test says so.
import { checkpoint } from 'krelay/model/worker';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Field } from '../../src/hooks/field.ts';
import { BINDABLE } from '../../src/common/state/bindable.ts';
import { Instance as PageInstance } from '../../src/model/page/families/instance.ts';
import { Instance } from '../../src/model/worker/families/instance.ts';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { settle } from '../support/manual-relay.js';
import { openInstances } from '../support/open-instances.js';
import { nextTask, range } from '../support/waiting.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => [vi.useRealTimers(), vi.unstubAllGlobals()]);

/** Notes each instance whose `field` is read, from the first call of `method` on. */
function watchReads({ prototype }, method, field) {
  const [values, readers] = [new WeakMap(), new Set()];
  const watch = (object) => {
    if (values.has(object)) return;
    values.set(object, object[field]);
    Object.defineProperty(object, field, { get: () => (readers.add(object), values.get(object)) });
  };
  const real = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (...args) {
    watch(this);
    return real.apply(this, args);
  });
  return readers;
}

test('opening, reloading and ending an instance look at no other, and a reply reads each store once', async () => {
  const reads = [];
  const looks = [watchReads(PageInstance, 'hold', 'name'), watchReads(Instance, 'open', 'keyText')];
  const app = await openInstances(300, (key) => ({
    store: { getState: () => (reads.push(key), key), subscribe() {} },
    nothing() {},
  }));
  // Once as it opens, and once as the link posts at the end of its handshake.
  expect(reads.toSorted((a, b) => a - b)).toEqual(range(300).flatMap((key) => [key, key]));
  for (const seen of looks) seen.clear();
  reads.length = 0;
  await app.settle(app.screenOf(7).call.nothing());
  expect(reads.splice(0)).toEqual(range(300));
  await app.settle(app.screen.reload(7));
  app.leave[7]();
  await app.settle(vi.advanceTimersByTime(1));
  expect([new Set(reads), looks.filter(({ size }) => size > 1)]).toEqual([new Set([7]), []]);
});

test('replies that have piled up share one reading of the stores', async () => {
  let reads = 0;
  const app = await openInstances(10, (key) => ({
    store: { getState: () => (reads++, vi.advanceTimersByTime(1), key), subscribe() {} },
    echo: (n) => n,
  }));
  reads = 0;
  const replies = Promise.all(range(100).map((n) => app.screenOf(0).call.echo(n)));
  await settle();
  const { worker } = app.channel;
  for (const message of worker.inbound.splice(0)) worker.receive(message);
  while (app.channel.page.inbound.length < 100) await nextTask();
  expect([await app.settle(replies), reads <= 20]).toEqual([range(100), true]);
});

test('a command waits only for the components of the instances that have changed', async () => {
  const app = await openInstances(50, (_, { relay }) => {
    const store = createStore({ count: 0 });
    return { store, add: () => void (store.set({ count: 1 }), relay.proxy(Toast).show()) };
  });
  const asked = [];
  for (const key of range(50)) app.screenOf(key)[BINDABLE].addRenderer(() => void asked.push(key));
  app.page.handle(Toast);
  for (const key of [1, 2]) {
    asked.length = 0;
    await app.settle(app.screenOf(key).call.add());
    await app.settle(app.page.clock.runFrame());
  }
  expect(asked).toEqual([2]);
});

/** A large state that changes in place. Each look through it takes 20 ms. */
function createLargeStore() {
  const state = { rows: range(10_000).map((id) => ({ id })), count: 0 };
  const store = { ...createStore(), getState: () => state, lookedMs: 0 };
  const look = () => ((store.lookedMs += 20), 0);
  const { now } = performance;
  vi.spyOn(performance, 'now').mockImplementation(() => now.call(performance) + store.lookedMs);
  Object.defineProperty(state, 'cost', { get: look, enumerable: true });
  store.add = () => void (state.count++, store.set());
  return store;
}

test('eight followers of a large store take a tenth of the worker in all, and each gets its turn', async () => {
  const store = createLargeStore();
  const app = await openInstances(8, () => ({ store }));
  const [startedAt, lookedBefore] = [performance.now(), store.lookedMs];
  for (let round = 0; round < 100; round++) await app.settle([store.add(), vi.advanceTimersByTime(100)]);
  expect((store.lookedMs - lookedBefore) / (performance.now() - startedAt)).toBeCloseTo(0.1, 1);
  expect(range(8).filter((key) => app.screenOf(key).getState().count < 50)).toEqual([]);
});

test('the comparisons that replies have forced do not delay a later change', async () => {
  const store = createLargeStore();
  const app = await openInstances(1, () => ({ store, add: store.add }));
  for (let round = 0; round < 75; round++) await app.settle(app.screenOf(0).call.add());
  store.add();
  await app.settle(vi.advanceTimersByTime(500));
  expect(app.screenOf(0).getState().count).toBe(76);
});

test('a hundred loops of a millisecond a round still pause every 10 ms', async () => {
  const rounds = range(100).fill(0);
  const slices = [0];
  const loops = Promise.all(
    range(100).map(async (loop) => {
      while (rounds[loop] < 5) {
        await checkpoint();
        vi.advanceTimersByTime(1);
        rounds[loop]++;
        slices[slices.length - 1]++;
      }
    }),
  );
  const Real = MessageChannel;
  vi.stubGlobal('MessageChannel', function () {
    slices.push(0);
    return new Real();
  });
  await loops;
  expect(Math.max(...slices)).toBe(10);
});

test('a loop with a checkpoint lets a task run though the clock stands still', async () => {
  let isDone = false;
  await checkpoint();
  void nextTask().then(() => (isDone = true));
  for (let round = 0; round < 1_000_000 && !isDone; round++) await checkpoint();
  expect(isDone).toBe(true);
});

test("an instance's commands with signals of their own put one listener on each signal", async () => {
  const add = vi.spyOn(AbortSignal.prototype, 'addEventListener');
  const app = await openInstances(1, (_, { relay }) => ({
    send() {
      const shared = new AbortController().signal;
      for (const n of range(50))
        relay.proxy(Toast, { signal: n % 2 ? shared : new AbortController().signal }).show();
    },
  }));
  await app.settle(app.screenOf(0).call.send());
  expect(add.mock.contexts).toHaveLength(new Set(add.mock.contexts).size);
});

test('all fields share their listeners on the page', () => {
  const listeners = [];
  vi.stubGlobal('addEventListener', (type) => listeners.push(type));
  vi.stubGlobal('removeEventListener', (type) => listeners.splice(listeners.indexOf(type), 1));
  const unsubscribes = range(100).map(() => new Field().subscribe(createStore({}), () => {}));
  expect(listeners).toHaveLength(new Set(listeners).size);
  for (const unsubscribe of unsubscribes) unsubscribe();
  expect(listeners).toEqual([]);
});
