// Work that has piled up shares one comparison. Time moves only where a test says so.
import { checkpoint } from 'krelay/model/worker';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { settle } from '../support/manual-relay.js';
import { connectPair } from '../support/model-pair.js';
import { openInstances } from '../support/open-instances.js';
import { nextTask, range } from '../support/waiting.js';

const spent = { ms: 0 };
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  spent.ms = 1e6;
  vi.spyOn(Date, 'now').mockImplementation(() => Math.floor(spent.ms));
  vi.spyOn(performance, 'now').mockImplementation(() => spent.ms);
});
afterEach(() => vi.useRealTimers());

/** A store that takes `costMs` to be read after a change. */
function slowStore(costMs) {
  const store = Object.assign(createStore({ count: 0 }), { comparisons: 0 });
  const { getState } = store;
  let seen = getState();
  store.getState = () => {
    if (seen !== getState()) [(spent.ms += costMs), store.comparisons++];
    return (seen = getState());
  };
  store.add = () => store.set({ count: getState().count + 1 });
  return store;
}

async function* pass(items) {
  for await (const item of items) yield item;
}

test('20,000 changes behind three stages of async generators travel in batches', async () => {
  const store = slowStore(0);
  const { channel, model } = connectPair({ store });
  await channel.drain();
  for await (const count of pass(pass(pass(range(20_001))))) store.set({ count });
  await nextTask();
  expect(channel.page.inbound.length).toBeLessThan(300);
  await channel.drain();
  expect(model.getState().count).toBe(20_000);
});

test.each([
  ['a function', (tell) => tell()],
  ['a command', (_, worker) => worker.proxy(Toast).show()],
])(
  'a loop that changes a large state, and reports with %s, spends most of its time on its own work',
  async (_, report) => {
    const store = slowStore(5);
    async function load(tell) {
      for (let row = 0; row < 5000; row++) {
        await checkpoint();
        spent.ms += 0.25;
        store.add();
        report(tell, worker);
      }
    }
    const { channel, model, worker, host } = connectPair({ store, load });
    await channel.drain();
    const startedAt = spent.ms;
    const done = model.call.load(() => {});
    while (!host[Object.getOwnPropertySymbols(host)[0]]().isSettled) await channel.drain();
    await done;
    expect(model.getState().count).toBe(5000);
    expect((spent.ms - startedAt) / (5000 * 0.25)).toBeLessThan(2);
  },
);

test('a few reports after changes of a large state each go at once, as the worker may block', async () => {
  const store = slowStore(300);
  const posted = [];
  function work(tell) {
    for (const phase of range(5)) {
      store.add();
      tell(phase);
      posted.push(channel.page.inbound.filter(({ message }) => message.body.kind === 'steps').length);
    }
  }
  const { channel, model } = connectPair({ store, work });
  await channel.drain();
  void model.call.work(() => {});
  await channel.drain();
  expect(posted).toEqual([1, 2, 3, 4, 5]);
});

test.each([
  ['no function', () => []],
  ['a function', () => [() => {}]],
])('300 edits with %s that have piled up share their comparisons', async (_, argumentsOf) => {
  const store = slowStore(20);
  const { channel, model } = connectPair({ store, edit: (tell) => void [store.add(), tell?.()] });
  await channel.drain();
  const edits = Promise.all(range(300).map(() => model.call.edit(...argumentsOf())));
  await settle();
  for (const message of channel.worker.inbound.splice(0)) {
    channel.worker.receive(message);
    for (let wait = 0; wait < 50; wait++) await null;
  }
  await channel.drain();
  await edits;
  expect([model.getState().count, store.comparisons < 30]).toEqual([300, true]);
});

test('after one huge comparison, a change waits no longer than that comparison has taken', async () => {
  const store = slowStore(1000);
  const { channel, model } = connectPair({ store });
  await channel.drain();
  for (const waitMs of [100, 100, 1000]) {
    store.add();
    spent.ms += waitMs;
    vi.advanceTimersByTime(waitMs);
    await channel.drain();
  }
  expect(model.getState().count).toBe(3);
});

test('a small store shows each change, though its first state was slow and a large store uses up the budget', async () => {
  const [large, small] = [slowStore(400), createStore({ count: 0 })];
  const { getState } = small;
  small.getState = () => ((spent.ms += 10), (small.getState = getState)());
  const app = await openInstances(2, (key) => ({ store: [large, small][key] }));
  const shown = [];
  for (const count of [1, 2, 3, 4, 5]) {
    large.add();
    small.set({ count });
    await app.settle();
    shown.push(app.screenOf(1).getState().count);
    spent.ms += 200;
    vi.advanceTimersByTime(200);
  }
  expect(shown).toEqual([1, 2, 3, 4, 5]);
});
