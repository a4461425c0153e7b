// View-models against a page in one thread, over ports whose messages the test moves.
import { isDeepStrictEqual } from 'node:util';
import { configureStore, createSlice } from '@reduxjs/toolkit';
import fc from 'fast-check';
import { connectModels } from 'krelay/model';
import { exposeModels } from 'krelay/model/worker';
import { map } from 'nanostores';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { createStore as createZustand } from 'zustand/vanilla';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { manualChannel, manualRelay, SEED, settle } from '../support/manual-relay.js';
import { range } from '../support/waiting.js';

// With time standing still, bursts grow long and notifications stay held back.
beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] }));
afterEach(() => vi.useRealTimers());

function connect(viewModel) {
  const [page, worker, channel] = [manualRelay(), createWorkerRelay('default'), manualChannel()];
  exposeModels({ it: viewModel }, { relay: worker, endpoint: channel.worker });
  const host = connectModels('app', () => channel.page, { relay: page.relay });
  host.start();
  return { page, worker, channel, host, model: host.model('it') };
}

const EDITS = {
  edit: (rows, at) => rows.map((row, index) => (index === at ? { ...row, n: row.n + 1 } : row)),
  insert: (rows, at, _, id) => rows.toSpliced(at, 0, { id, n: 0, tags: [id] }),
  remove: (rows, at) => rows.toSpliced(at, 1),
  move: (rows, at, to) => rows.toSpliced(at, 1).toSpliced(to, 0, ...rows.slice(at, at + 1)),
  reverse: (rows) => rows.toReversed(),
};

test('after any edits, moves and commands, the mirror is the store, shared rows keep their identity, and no command is early', async () => {
  const action = fc.constantFrom(
    ...Object.keys(EDITS),
    'insert',
    'command',
    'command',
    'flood',
    'read',
    'read',
    'frame',
    'yield',
  );
  const steps = fc.array(fc.tuple(action, fc.nat(30), fc.nat(30)), { maxLength: 50, size: 'max' });
  const property = fc.asyncProperty(steps, async (steps) => {
    const store = createStore({ version: 0, rows: range(25).map((id) => ({ id, n: 0, tags: [id] })) });
    const history = [store.getState()];
    const { page, worker, channel, model } = connect({ store });
    const set = (rows) => (store.set({ version: history.length, rows }), history.push(store.getState()));
    let [notified, commands, last] = [-1, 0, undefined];
    model.subscribe(() => (notified = model.getState().version));
    page.handle(Toast, { show: (version) => page.log.push(notified >= version) });

    async function read() {
      await channel.page.step();
      const state = model.getState();
      if (!state || state === last) return;
      expect(isDeepStrictEqual(state, history[state.version])).toBe(true);
      const before = new Map(last && history[last.version].rows.map((row, index) => [row, last.rows[index]]));
      const keepsIdentity = (row, index) => !before.has(row) || state.rows[index] === before.get(row);
      expect(history[state.version].rows.every(keepsIdentity)).toBe(true);
      last = state;
    }

    for (const [index, [name, at, to]] of steps.entries()) {
      if (name in EDITS) set(EDITS[name](store.getState().rows, at, to, 100 + index));
      if (name === 'flood') range(135).forEach(() => set(store.getState().rows));
      if (name === 'command') worker.proxy(Toast).show(history.length - 1, commands++);
      if (name === 'read') await read().then(() => channel.worker.step());
      if (name === 'frame') page.clock.runFrame();
      if (name === 'yield') await settle();
    }
    await settle();
    while (channel.page.inbound.length + channel.worker.inbound.length)
      await read().then(() => channel.worker.step());
    page.clock.runFrame();
    await page.relay.flush();
    expect([model.getState(), page.log, page.errors]).toEqual([
      store.getState(),
      Array(commands).fill(true),
      [],
    ]);
  });
  await fc.assert(property, { seed: SEED, numRuns: 100 });
});

const initial = () => ({ rows: [{ done: false }, { done: false }] });
const finished = ({ rows }) => ({ rows: rows.with(1, { done: true }) });

test.each([
  ['zustand', (store = createZustand(initial)) => ({ store, finish: () => store.setState(finished) })],
  [
    'Redux Toolkit',
    () => {
      const reducers = { finish: (state) => void (state.rows[1].done = true) };
      const { reducer, actions } = createSlice({ name: 'rows', initialState: initial(), reducers });
      const store = configureStore({ reducer });
      return { store, finish: () => void store.dispatch(actions.finish()) };
    },
  ],
  [
    'nanostores',
    ($state = map(initial())) => ({
      store: { getState: () => $state.get(), subscribe: (listener) => $state.listen(listener) },
      finish: () => $state.set(finished($state.get())),
    }),
  ],
])('a store of %s is mirrored', async (_, create) => {
  const viewModel = create();
  const { channel, model } = connect(viewModel);
  await channel.drain();
  const [first] = model.getState().rows;
  viewModel.finish();
  await channel.drain();
  expect(model.getState()).toEqual(finished(initial()));
  expect(model.getState().rows[0]).toBe(first);
});

test('a path forged for Comlink leads nowhere', async () => {
  const { channel } = connect({});
  await channel.drain();
  onTestFinished(() => delete Function.prototype.polluted);
  for (const path of [
    ['__proto__', 'polluted'],
    ['apply', '__proto__', 'polluted'],
    ['name', 'constructor', '__proto__', 'polluted'],
  ]) {
    const packet = { id: '1', type: 'SET', path, value: { type: 'RAW', value: true } };
    channel.worker.receive({ krelay: 2, scope: '', message: { kind: 'comlink', packet } });
  }
  await settle();
  expect([Function.prototype.polluted, channel.page.inbound.length]).toEqual([undefined, 3]);
});

test('a closed host leaves no listener on its port or its signals', async () => {
  const { channel, host, model } = connect({ wait: () => new Promise(() => {}) });
  const { signal } = new AbortController();
  const remove = vi.spyOn(signal, 'removeEventListener');
  const pending = model.call.wait(signal);
  await channel.drain();
  host.close();
  await expect(pending).rejects.toMatchObject({ code: 'closed' });
  expect([channel.page.countListeners(), remove.mock.calls.length]).toEqual([0, 1]);
});

test.each([
  [() => connectModels('', () => {}), /name must be/],
  [() => connectModels('app', {}), /function that makes the worker/],
  [() => connectModels('app', () => {}, { relay: {} }), /relay must be a page's relay/],
  [() => exposeModels({}), /needs an endpoint/],
  [() => exposeModels(null, { endpoint: manualChannel().worker }), /object of view-models/],
  [
    () => exposeModels({ it: { store: map({}) } }, { endpoint: manualChannel().worker }),
    /store of it must be.*getState/,
  ],
])('bad input throws at the call: %s', (call, message) => expect(call).toThrow(message));

test('listeners go on hearing after a test has dropped its fake timers', async () => {
  const store = createStore({ count: 0 });
  const { channel, model } = connect({ store });
  const heard = [];
  model.subscribe(() => heard.push(model.getState().count));
  for (const count of range(5)) store.set({ count });
  await channel.drain();
  vi.clearAllTimers();
  vi.setSystemTime(Date.now() + 1000);
  store.set({ count: 9 });
  await channel.drain();
  expect(heard).toEqual([0, 1, 9]);
});
