// Whose state wins: the page's or the worker's.
import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { combineReducers, configureStore, createListenerMiddleware } from '@reduxjs/toolkit';
import { serveSlice } from 'krelay/redux';
import { describe, expect, test } from 'vitest';
import { added, ledger } from '../support/ledger.js';
import { createTab, createWorker } from '../support/slice/pair.js';

const sliceOf = (...texts) => ({ rows: texts.map((text) => ({ text })) });
const textsOf = (store) => store.getState().data.rows.map(({ text }) => text);
const newWorker = (options) => createWorker(ledger.reducer, options);

function open(worker = newWorker(), options) {
  const tab = createTab(worker, ledger.getInitialState());
  tab.store = tab.makeStore(options);
  tab.add = (text) => tab.settle(tab.store.dispatch(added(text)));
  tab.restart = (next) => [tab.host.close(), (tab.worker = next), tab.host.start()];
  return tab;
}

test('until its slice changes, a store has no action of KRelay, which a subscriber might save', async () => {
  const tab = open();
  const seen = [];
  tab.store.subscribe(() => seen.push(textsOf(tab.store)));
  await tab.settle();
  tab.restart(newWorker());
  await tab.settle();
  expect(seen).toEqual([]);
});

test("serving a store does not notify that store's subscribers", () => {
  const [store, seen] = [configureStore({ reducer: ledger.reducer }), []];
  store.subscribe(() => seen.push(store.getState()));
  serveSlice(store, ledger.reducer);
  expect(seen).toEqual([]);
});

test("a given state reaches the worker's subscribers, and as on one thread no listener of its actions", async () => {
  const [listener, heard] = [createListenerMiddleware(), []];
  listener.startListening({ predicate: () => true, effect: ({ type }) => heard.push(type) });
  const worker = newWorker({ middleware: (usual) => usual().concat(listener.middleware) });
  worker.store.subscribe(() => heard.push(worker.store.getState().rows.length));
  await open(worker, { preloadedState: { data: sliceOf('a', 'b') } }).add('c');
  expect(heard).toEqual([2, 3, 'data/added']);
});

test("a state that a root reducer sets is the worker's with no further action, wherever the slice stands", async () => {
  const wrap = (reducer) => {
    const combined = combineReducers({ deep: combineReducers({ data: reducer }) });
    return (state, action) =>
      action.type === 'loaded' ? { deep: { data: sliceOf('a') } } : combined(state, action);
  };
  const tab = open(newWorker(), { wrap });
  tab.store.dispatch({ type: 'loaded' });
  await tab.settle();
  expect(tab.worker.store.getState()).toEqual(sliceOf('a'));
});

test("the worker's own actions show, and outlast a restart", async () => {
  const tab = open();
  await tab.settle();
  tab.worker.store.dispatch(added('own'));
  await tab.settle();
  tab.restart(newWorker());
  await tab.settle();
  expect([textsOf(tab.store), tab.worker.store.getState()]).toEqual([['own'], sliceOf('own')]);
});

test("a page that has had no state of a worker takes the next worker's", async () => {
  const tab = open();
  tab.restart(newWorker({ preloadedState: sliceOf('loaded') }));
  await tab.settle();
  expect(textsOf(tab.store)).toEqual(['loaded']);
});

test('a sign-out while the worker is down holds for the next worker', async () => {
  const wrap = (data) => (state, action) =>
    combineReducers({ data })(action.type === 'out' ? undefined : state, action);
  const tab = open(newWorker(), { wrap });
  await tab.add('a');
  tab.host.close();
  await expect(tab.store.dispatch({ type: 'out' })).rejects.toMatchObject({ code: 'closed' });
  tab.host.start();
  await tab.add('b');
  expect(textsOf(tab.store)).toEqual(['b']);
});

test('an action whose result a restart keeps from the page does not resolve', async () => {
  const tab = open(newWorker(), { preloadedState: { data: sliceOf('a') } });
  const outcome = tab.store.dispatch(added('b')).then(
    () => 'resolved',
    ({ code }) => code,
  );
  while (tab.worker.store.getState().rows.length < 2 || tab.channel.worker.inbound.length) {
    await (tab.channel.worker.inbound.length ? tab.channel.worker : tab.channel.page).step();
  }
  // Both replies and the restart come in one task.
  for (const message of tab.channel.page.inbound.splice(0)) tab.channel.page.receive(message);
  tab.restart(newWorker());
  expect([await tab.settle(outcome), textsOf(tab.store)]).toEqual(['closed', ['a']]);
});

test('a given state that cannot cross stays on the page, and each action fails with its path', async () => {
  const tab = open(newWorker(), { preloadedState: { data: { rows: [{ text: 'a', undo() {} }] } } });
  const error = await tab.add('b');
  expect(error.message).toMatch(
    /the state that the page's store was given: the value at \.rows\[0]\.undo is a Function/,
  );
  expect([tab.errors, textsOf(tab.store), tab.worker.store.getState()]).toEqual([[error], ['a'], sliceOf()]);
});

describe('among the tabs of one worker', () => {
  async function openTwo() {
    const worker = newWorker();
    const [stale, fresh] = [open(worker), open(worker)];
    await stale.add('a');
    stale.host.close();
    await fresh.add('b');
    return [stale, fresh];
  }

  test('one that returns takes what the others have done', async () => {
    const [stale] = await openTwo();
    stale.host.start();
    await stale.settle();
    expect(textsOf(stale.store)).toEqual(['a', 'b']);
  });

  test("one that returns takes what the worker's own code has done", async () => {
    const tab = open(newWorker({ preloadedState: sliceOf('a') }));
    await tab.settle();
    tab.host.close();
    tab.worker.store.dispatch(added('b'));
    tab.host.start();
    await tab.settle();
    expect(textsOf(tab.store)).toEqual(['a', 'b']);
  });

  test.each(['first', 'last'])('a new worker gets the newest slice, if its tab comes %s', async (order) => {
    const [stale, fresh] = await openTwo();
    const worker = newWorker();
    const joining = open(worker);
    await joining.settle();
    for (const tab of order === 'first' ? [fresh, stale] : [stale, fresh]) {
      tab.restart(worker);
      await tab.settle();
    }
    for (const tab of [stale, fresh, joining]) {
      await tab.settle();
      expect(textsOf(tab.store)).toEqual(['a', 'b']);
    }
  });

  test('a slice of an earlier worker does not erase what has been done in the new one', async () => {
    const [stale, fresh] = await openTwo();
    for (const text of ['x', 'y']) await fresh.add(text);
    const worker = newWorker();
    stale.restart(worker);
    await stale.add('c');
    fresh.restart(worker);
    await fresh.settle();
    expect(textsOf(fresh.store)).toEqual(['a', 'c']);
  });
});

describe('Redux DevTools', () => {
  async function openWithTools() {
    const tab = open(newWorker(), { devTools: false, enhancers: (usual) => usual().concat(instrument()) });
    for (const text of ['a', 'b']) await tab.add(text);
    return tab;
  }

  test("shows an earlier slice at a jump, and leaves the worker's alone", async () => {
    const tab = await openWithTools();
    tab.store.liftedStore.dispatch(ActionCreators.jumpToState(2));
    await tab.add('c');
    expect([textsOf(tab.store), tab.worker.store.getState()]).toEqual([['a'], sliceOf('a', 'b', 'c')]);
    tab.store.liftedStore.dispatch(
      ActionCreators.jumpToState(tab.store.liftedStore.getState().computedStates.length - 1),
    );
    expect(textsOf(tab.store)).toEqual(['a', 'b', 'c']);
  });

  test('runs all actions again at a new root reducer, which neither repeats nor erases any', async () => {
    const tab = await openWithTools();
    tab.store.dispatch(added('on its way'));
    tab.store.replaceReducer(combineReducers({ data: tab.mirror.reducer, more: () => 1 }));
    await tab.add('c');
    expect(textsOf(tab.store)).toEqual(['a', 'b', 'on its way', 'c']);
  });
});

describe('a wrong set-up says what to write', () => {
  const tabOf = (worker = newWorker()) => createTab(worker, ledger.getInitialState());

  test('for a bare store and dispatch', async () => {
    const worker = newWorker();
    worker.viewModel = { store: worker.store, dispatch: worker.store.dispatch };
    const tab = open(worker);
    const errors = [await tab.add('a'), await tab.add('b'), ...tab.errors];
    expect(errors.map(({ message }) => message)).toEqual(
      Array(3).fill(expect.stringContaining('write data: serveSlice(store, reducer)')),
    );
  });

  test.each([
    ['stands behind the thunk middleware', (mirror) => (usual) => usual().concat(mirror.middleware)],
    ['is missing', () => undefined],
  ])('for a middleware that %s', (_, middlewareOf) => {
    const { mirror } = tabOf();
    const store = configureStore({ reducer: { data: mirror.reducer }, middleware: middlewareOf(mirror) });
    expect(() => store.dispatch(added('a'))).toThrow('usual().prepend(mirror.middleware)');
  });

  test('for a reducer that is missing', () => {
    expect(() => tabOf().makeStore({ wrap: () => ({ data: ledger.reducer }) })).toThrow(
      'The reducer of mirrorSlice must be in the store',
    );
  });

  test('for a root reducer that keeps the changes of the slice from it', async () => {
    const wrap = (reducer) => ({
      data: (state, action) => (action.type.startsWith('krelay') ? state : reducer(state, action)),
    });
    const tab = open(newWorker(), { wrap });
    await tab.add('a');
    expect(tab.errors[0].cause.message).toContain('be given each krelay/mirrored action');
  });
});

test("a host's reset empties the slice at once, also from a subscriber, and the next worker gets nothing of it", async () => {
  const tab = open(newWorker(), { preloadedState: { data: sliceOf('preloaded') } });
  await tab.add('shown');
  const seen = [];
  const stop = tab.store.subscribe(() => {
    stop();
    tab.worker = newWorker();
    tab.host.reset();
    seen.push(textsOf(tab.store));
  });
  await tab.add('on its way');
  await tab.add('next');
  expect([seen, textsOf(tab.store), tab.worker.store.getState()]).toEqual([[[]], ['next'], sliceOf('next')]);
});

test('an action whose result cannot cross rejects, and the slice goes on once a later action has mended it', async () => {
  class Amount {}
  const reducer = (state, action) => {
    if (action.type === 'spoil') return { ...state, amount: new Amount() };
    return action.type === 'mend' ? { rows: state.rows } : ledger.reducer(state, action);
  };
  const worker = createWorker(reducer, { middleware: () => [] });
  const tab = open(worker, { preloadedState: { data: sliceOf('a') } });
  const spoiled = tab.store.dispatch({ type: 'spoil' }).catch(({ message }) => message);
  expect(await tab.settle(spoiled)).toContain("defineClass('Amount'");
  await tab.add('b');
  await tab.settle(tab.store.dispatch({ type: 'mend' }));
  expect([tab.store.getState().data, tab.errors.splice(0).length]).toEqual([sliceOf('a', 'b'), 1]);
});
