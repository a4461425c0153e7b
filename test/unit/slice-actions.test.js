// What reaches the worker's reducer, and what the page's dispatch returns.
import { addListener, createAsyncThunk, createListenerMiddleware, createSlice } from '@reduxjs/toolkit';
import { transfer } from 'krelay';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { deferred } from '../../src/common/deferred.ts';
import { Money, SoldOutError } from '../support/classes.js';
import { added, ledger } from '../support/ledger.js';
import { settle } from '../support/manual-relay.js';
import { createTab, createWorker } from '../support/slice/pair.js';
import { range } from '../support/waiting.js';

const WITHOUT_CHECKS = { middleware: () => [] };

function connect(reducer = ledger.reducer, storeOptions, workerOptions) {
  const tab = createTab(createWorker(reducer, workerOptions), reducer(undefined, { type: 'first' }));
  return Object.assign(tab, { store: tab.makeStore(storeOptions) });
}

/** Takes the place of the test runner's own listeners. */
function collectUnhandled() {
  const [messages, listeners] = [[], process.listeners('unhandledRejection')];
  process
    .removeAllListeners('unhandledRejection')
    .on('unhandledRejection', ({ message }) => messages.push(message));
  onTestFinished(() => {
    process.removeAllListeners('unhandledRejection');
    for (const listener of listeners) process.on('unhandledRejection', listener);
  });
  return messages;
}

describe('a part of an action that cannot cross', () => {
  const action = () => ({ type: 'picked', payload: { size: 3, tools: [{ undo() {}, name: 'pen' }] } });
  const reducerOf =
    (reduce) =>
    (state = {}, { type, payload }) =>
      type === 'picked' ? reduce(payload) : state;

  test("leaves the rest to the reducer, and raises nothing under Redux Toolkit's checks", async () => {
    const logged = vi.spyOn(console, 'error');
    const tab = connect(reducerOf(({ size, tools }) => ({ size, tool: tools[0].name })));
    await tab.settle(tab.store.dispatch(action()));
    expect([tab.store.getState().data, tab.errors, logged.mock.calls]).toEqual([
      { size: 3, tool: 'pen' },
      [],
      [],
    ]);
  });

  test.each([
    ['reads it', ({ tools }) => ({ canUndo: !!tools[0].undo })],
    ['spreads its holder', ({ tools }) => ({ count: Object.keys({ ...tools[0] }).length })],
    ['keeps its holder', ({ tools }) => ({ tools })],
    ['keeps its holder in a map', ({ tools }) => new Map([['tools', tools]])],
  ])('fails the dispatch with its path, if the reducer %s', async (_, reduce) => {
    const tab = connect(reducerOf(reduce));
    expect(await tab.settle(tab.store.dispatch(action()))).toMatchObject({
      code: 'unsendable',
      message: expect.stringContaining(
        'action.payload.tools[0].undo of "picked". Cannot send it: the value is a Function',
      ),
    });
    expect([tab.store.getState().data, tab.worker.store.getState()]).toEqual([{}, {}]);
  });

  test('fails the dispatch if Immer is to keep its holder', async () => {
    const reducers = { picked: (state, { payload }) => void state.push(payload) };
    const tab = connect(createSlice({ name: 'data', initialState: [], reducers }).reducer);
    const error = await tab.settle(tab.store.dispatch({ ...action(), type: 'data/picked' }));
    expect([error.code, tab.worker.store.getState()]).toEqual(['unsendable', []]);
  });

  class Chart {
    draw = () => {};
  }
  const circle = { undo() {} };
  circle.self = circle;

  const detached = new ArrayBuffer(8);
  structuredClone(detached, { transfer: [detached] });
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  const unready = {
    get size() {
      throw new RangeError('Not measured yet');
    },
  };
  const refusal = Object.assign(new Error('Refused', { cause: new Chart() }), {
    response: new Response(),
    config: { retry() {} },
  });

  test.each([
    ['a symbol', () => Symbol('tag'), (part) => part, /part of .* is a Symbol/],
    ['an instance', () => new Chart(), (part) => part, /part of .*defineClass\('Chart', Chart\)/],
    ['a promise', () => Promise.resolve(), (part) => part, /part of .* is a Promise/],
    ['in a map', () => new Map([[1, () => {}]]), (part) => part, /part of .* at \[0]\[1] is a Function/],
    ['in a circle', () => circle, (part) => part.self.self.undo, /part\.undo of .* is a Function/],
    ['a buffer that has moved', () => detached, (part) => part, /part of .* is a ArrayBuffer/],
    ['a draft that has ended', () => revoked, (part) => part, /part of .* revoked/],
    ['a getter that throws', () => unready, (part) => part.size, /part\.size of .* Not measured yet/],
    ['the field of an error', () => refusal, (part) => part.response?.status, /part\.response of .*Response/],
    ['the cause of an error', () => refusal, (part) => !!part.cause, /part\.cause of .* is a Chart/],
    ['deep in an error', () => refusal, (part) => !!part.config.retry, /part\.config\.retry of /],
  ])('may be %s', async (_, makePart, read, message) => {
    const reducer = reducerOf((payload) => ({ read: payload.isRead ? read(payload.part) : 'nothing' }));
    const tab = connect(reducer, {}, WITHOUT_CHECKS);
    const dispatch = (isRead) =>
      tab.settle(tab.store.dispatch({ type: 'picked', payload: { part: makePart(), isRead } }));
    await dispatch(false);
    expect(tab.store.getState().data).toEqual({ read: 'nothing' });
    expect((await dispatch(true)).message).toMatch(message);
  });

  test('leaves an error its class and its other fields, also if the reducer keeps that error', async () => {
    const tab = connect(
      reducerOf((error) => ({ error })),
      {},
      WITHOUT_CHECKS,
    );
    for (const error of [
      new SoldOutError(7),
      new TypeError('No'),
      new DOMException('Late', 'TimeoutError'),
    ]) {
      const payload = Object.assign(error, { status: 404, response: new Response() });
      await tab.settle(tab.store.dispatch({ type: 'picked', payload }));
      const kept = tab.store.getState().data.error;
      const describe = ({ constructor, name, message, stack, status }) => [
        constructor,
        name,
        message,
        stack,
        status,
      ];
      expect(describe(kept)).toEqual(describe(error));
    }
  });

  test('does not keep dates, maps, errors and moved bytes from crossing', async () => {
    const tab = connect(
      reducerOf(({ date, map, error, bytes }) => [date.getTime(), map.get(1), error.message, bytes[0]]),
      {},
      WITHOUT_CHECKS,
    );
    const bytes = Uint8Array.of(7);
    const payload = {
      undo() {},
      date: new Date(5),
      map: new Map([[1, 6]]),
      error: new Error('No'),
      bytes: transfer(bytes, [bytes.buffer]),
    };
    await tab.settle(tab.store.dispatch({ type: 'picked', payload }));
    expect([tab.store.getState().data, bytes.length]).toEqual([[5, 6, 'No', 7], 0]);
  });
});

test.each([
  ['an instance', () => ({ price: new Money(450) })],
  ['a map', () => ({ prices: new Map([['tea', 4]]) })],
  ['an error', () => ({ failure: new Error('No') })],
  ['itself', (row = {}) => Object.assign(row, { self: row })],
])('a row that holds %s is the row in an action, also beside a gap', async (_, makeRow) => {
  const reducer = (rows = [], { type, payload }) => {
    if (type === 'filled') return [makeRow(), makeRow()];
    return type === 'removed' ? rows.filter((row) => row !== payload.row) : rows;
  };
  const tab = connect(reducer, {}, WITHOUT_CHECKS);
  await tab.settle(tab.store.dispatch({ type: 'filled' }));
  const [first, second] = tab.store.getState().data;
  await tab.settle(tab.store.dispatch({ type: 'removed', payload: { row: first, undo() {} } }));
  expect(tab.store.getState().data.map((row) => row === second)).toEqual([true]);
});

test('a payload crosses once, and is not copied back', async () => {
  const tab = connect((count = 0, { payload }) => payload?.length ?? count);
  await tab.settle();
  const [toWorker, toPage] = [tab.channel.page, tab.channel.worker].map((port) =>
    vi.spyOn(port, 'postMessage'),
  );
  await tab.settle(
    tab.store.dispatch({ type: 'counted', payload: range(1000).map(() => ({ text: 'a row' })) }),
  );
  const countRows = ({ mock }) => JSON.stringify(mock.calls).split('a row').length - 1;
  expect([tab.store.getState().data, countRows(toWorker), countRows(toPage)]).toEqual([1000, 1000, 0]);
});

test("the slice is frozen, so that Redux Toolkit's checks skip it", async () => {
  const tab = connect();
  await tab.settle(tab.store.dispatch(added('tea')));
  const { data } = tab.store.getState();
  expect([data, data.rows, data.rows[0]].map(Object.isFrozen)).toEqual([true, true, true]);
});

test('an action comes before a call with which a subscriber reacts to it', async () => {
  const worker = createWorker(ledger.reducer);
  worker.viewModel = { ...worker.viewModel, count: () => worker.store.getState().rows.length };
  const tab = createTab(worker, ledger.getInitialState());
  const store = tab.makeStore({ preloadedState: { data: { rows: [{ text: 'preloaded' }] } } });
  const counts = [tab.model.call.count()];
  const unsubscribe = store.subscribe(() => [unsubscribe(), counts.push(tab.model.call.count())]);
  store.dispatch(added('tea'));
  expect(await tab.settle(Promise.all(counts))).toEqual([1, 2]);
});

test('the worker gets an action as a later middleware has changed it, and none that was held back', async () => {
  const censor = () => (next) => (action) => {
    if (action.payload === 'secret') return 'held back';
    return next(added.match(action) ? added(action.payload.toUpperCase()) : action);
  };
  const tab = connect(ledger.reducer, { later: [censor] });
  expect(tab.store.dispatch(added('secret'))).toBe('held back');
  expect(await tab.settle(tab.store.dispatch(added('tea')))).toEqual(added('TEA'));
  expect(tab.store.getState().data.rows).toEqual([{ text: 'TEA' }]);
});

test('dispatch returns the fields of its action, and what a middleware or a thunk returns', async () => {
  const tab = connect(ledger.reducer, { later: [createListenerMiddleware().middleware] });
  expect(tab.store.dispatch(added('tea')).payload).toBe('tea');
  expect(tab.store.dispatch(addListener({ type: 'other', effect() {} }))).toBeTypeOf('function');
  expect(tab.store.dispatch((dispatch) => void dispatch(added('cups')))).toBe(undefined);
  await tab.settle();
  expect(tab.store.getState().data.rows).toEqual([{ text: 'tea' }, { text: 'cups' }]);
});

test('with two mirrors in one store, a dispatch and a thunk wait for both slices', async () => {
  const tabs = range(2).map(() => createTab(createWorker(ledger.reducer), ledger.getInitialState()));
  const [first, second] = tabs.map(({ mirror }) => mirror);
  const store = tabs[0].makeStore({
    wrap: () => ({ first: first.reducer, second: second.reducer }),
    middleware: (usual) => usual().prepend(first.middleware, second.middleware),
  });
  const counts = [];
  for (const action of [added('tea'), async (dispatch) => void dispatch(added('cups'))]) {
    store
      .dispatch(action)
      .then(() => counts.push(Object.values(store.getState()).map(({ rows }) => rows.length)));
    for (const tab of tabs) await tab.settle();
  }
  expect(counts).toEqual([
    [1, 1],
    [2, 2],
  ]);
});

describe('a thunk', () => {
  const save = createAsyncThunk('save', (text) => text);
  const reducer = (state, action) =>
    ledger.reducer(state, save.fulfilled.match(action) ? added(action.payload) : action);

  test('keeps the members of its promise, and can be aborted', async () => {
    const tab = connect(reducer);
    const promise = tab.store.dispatch(save(new Promise(() => {})));
    promise.abort();
    const { error, meta } = await tab.settle(promise);
    expect([error.name, meta.requestId, meta.arg]).toEqual(['AbortError', promise.requestId, promise.arg]);
  });

  test('of createAsyncThunk fails alone among a thousand, and only once', async () => {
    const [unhandled, tab] = [collectUnhandled(), connect(reducer)];
    const texts = range(1000).map((n) => (n === 500 ? 'bad' : `row ${n}`));
    const results = texts.map((text) =>
      tab.store
        .dispatch(save(text))
        .unwrap()
        .catch(({ message }) => message),
    );
    expect(await tab.settle(Promise.all(results))).toEqual(texts.with(500, 'No bad rows.'));
    expect([tab.store.getState().data.rows.length, unhandled]).toEqual([999, []]);
  });

  test('fails with an action that it dispatches after an await, and one that has ended before does not', async () => {
    const tab = connect(reducer);
    const gate = deferred();
    const late = createAsyncThunk('late', (_, { dispatch }) =>
      gate.promise.then(() => void dispatch(added('bad'))),
    );
    const promises = [tab.store.dispatch(save('tea')).unwrap(), tab.store.dispatch(late()).unwrap()];
    await settle();
    gate.resolve();
    const outcomes = await tab.settle(Promise.allSettled(promises));
    expect(outcomes.map(({ value, reason }) => value ?? reason.message)).toEqual(['tea', 'No bad rows.']);
  });

  test('that gives no promise leaves a failure unhandled', async () => {
    const [unhandled, tab] = [collectUnhandled(), connect(reducer)];
    tab.store.dispatch((dispatch) => void dispatch(added('bad')));
    await tab.settle();
    expect(unhandled).toEqual(['No bad rows.']);
  });
});
