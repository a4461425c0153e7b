// mirrorSlice with Redux Toolkit and react-redux, over a real worker.
import { configureStore, createListenerMiddleware, createSelector } from '@reduxjs/toolkit';
import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { mirrorSlice } from 'krelay/redux';
import { StrictMode } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { connect, Provider, useSelector } from 'react-redux';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Toast } from '../support/features.js';
import { added, ledger } from '../support/ledger.js';
import { observe, uniqueName } from '../support/rig.js';
import { nextTask, range, until, untilCollected } from '../support/waiting.js';

// Redux Toolkit's default checks, and those of react-redux, report on the console.
beforeEach(() => void vi.spyOn(console, 'error'));
afterEach(() => expect(console.error.mock.calls).toEqual([]));

const textsOf = createSelector([({ data }) => data.rows], (rows) => rows.map(({ text }) => text));
const ui = (state = { added: 0 }, action) => (added.match(action) ? { added: state.added + 1 } : state);

function connectLedger(Class = Worker) {
  const page = observe(KRelay.create(uniqueName()));
  const name = page.relay.scope;
  const start = () =>
    new Class(new URL('../support/ledger.worker.js', import.meta.url), { type: 'module', name });
  const host = connectModels(uniqueName(), start, { relay: page.relay });
  onTestFinished(host.close);
  return { ...page, host, model: host.model('ledger', ledger.getInitialState()) };
}

function storeOf(model, { later = [], accepts } = {}) {
  const data = mirrorSlice(model, accepts);
  const middleware = (usual) => usual().prepend(data.middleware).concat(later);
  return configureStore({ reducer: { ui, data: data.reducer }, middleware });
}

const Count = () => <b>{useSelector(({ data }) => data.rows.length)}</b>;
const Last = connect(({ data }) => ({ last: data.rows.at(-1)?.text }))(({ last }) => <i>{last}</i>);
const Screen = connect(({ data }) => ({ isEmpty: !data.rows.length }))(({ isEmpty }) =>
  isEmpty ? 'Empty' : [<Count key="count" />, <Last key="last" />],
);

function mount(render) {
  const target = document.body.appendChild(document.createElement('div'));
  const root = render(target);
  onTestFinished(() => [root.unmount(), target.remove()]);
  return target;
}

test("a store that is given no state takes the model's, with the same identities", async () => {
  const { model } = connectLedger();
  const store = storeOf(model);
  expect(store.getState().data).toBe(ledger.getInitialState());
  const [first] = await until(() => store.getState().data.rows.length && store.getState().data.rows);
  await store.dispatch(added('second'));
  expect(store.getState().data).toBe(model.getState());
  expect(store.getState().data.rows[0]).toBe(first);
});

test('the same actions, thunks and listeners end in the same state as on one thread', async () => {
  async function run(makeStore) {
    const listener = createListenerMiddleware();
    listener.startListening({
      actionCreator: added,
      effect: ({ payload }, { dispatch }) => void (payload === 'ping' && dispatch(added('pong'))),
    });
    const store = makeStore(listener.middleware);
    for (const text of ['a', 'ping', 'b']) store.dispatch(added(text));
    const seen = await store.dispatch(async (dispatch, getState) => {
      await dispatch(added('from a thunk'));
      return textsOf(getState());
    });
    return [seen, store.getState()];
  }
  const onOneThread = await run((listener) =>
    configureStore({
      reducer: { ui, data: ledger.reducer },
      middleware: (usual) => usual().concat(listener),
      preloadedState: { data: { rows: [{ text: 'first' }] } },
    }),
  );
  expect(onOneThread[0]).toEqual(['first', 'a', 'ping', 'pong', 'b', 'from a thunk']);
  expect(await run((listener) => storeOf(connectLedger().model, { later: [listener] }))).toEqual(onOneThread);
});

test('only accepted actions reach the worker, and never the one that tells of a new state', async () => {
  const { model } = connectLedger();
  const asked = [];
  const accepts = (action) => asked.push(action.type) && action.payload !== 'for the page';
  const store = storeOf(model, { accepts });
  const action = added('for the page');
  expect(store.dispatch(action)).toBe(action);
  await store.dispatch(added('for both'));
  expect([textsOf(store.getState()), store.getState().ui]).toEqual([['first', 'for both'], { added: 2 }]);
  expect(asked).toEqual(['data/added', 'data/added']);
});

test('a listener can wait for a change of the slice', async () => {
  const listener = createListenerMiddleware();
  const counts = [];
  listener.startListening({
    predicate: (_, state, before) => state.data !== before.data,
    effect: (_, { getState }) => void counts.push(getState().data.rows.length),
  });
  const { model } = connectLedger();
  const store = storeOf(model, { later: [listener.middleware] });
  await model.ready();
  await store.dispatch(added('second'));
  expect(counts).toEqual([1, 2]);
});

test('a command finds the slice rendered, by useSelector and by connect', async () => {
  const { model, handle, log } = connectLedger();
  const store = storeOf(model);
  const target = mount((target) => {
    const root = createRoot(target);
    root.render(
      <StrictMode>
        <Provider store={store}>
          <Screen />
        </Provider>
      </StrictMode>,
    );
    return root;
  });
  await until(() => target.textContent === '1first');
  handle(Toast, {
    show: (count) =>
      log.push([count, +target.querySelector('b').textContent, target.querySelector('i').textContent]),
  });
  for (const burst of range(10)) {
    await Promise.all(range(20).map((n) => store.dispatch(added(`row ${burst * 20 + n + 2}`))));
  }
  await until(() => log.length === 200);
  expect(log.filter(([count, shown, last]) => shown < count || last !== `row ${shown}`)).toEqual([]);
});

test("a dispatch rejects with the worker's error, and one that nobody awaits is reported once", async () => {
  const { model, errors } = connectLedger();
  const store = storeOf(model);
  const unhandled = [];
  const onRejection = (event) => [event.preventDefault(), unhandled.push(event.reason.message)];
  addEventListener('unhandledrejection', onRejection);
  onTestFinished(() => removeEventListener('unhandledrejection', onRejection));

  await expect(store.dispatch(added('bad'))).rejects.toMatchObject({ name: 'RangeError' });
  store.dispatch(added('bad'));
  await store.dispatch(added('good'));
  await until(() => unhandled.length);
  await nextTask();
  expect([unhandled, errors, textsOf(store.getState())]).toEqual([['No bad rows.'], [], ['first', 'good']]);
  // The test runner logs a rejection that a listener has taken.
  console.error.mockClear();
});

test("an action for a closed host rejects, and the next worker goes on from the page's slice", async () => {
  const { model, host } = connectLedger();
  const store = storeOf(model);
  await store.dispatch(added('old'));
  host.close();
  await expect(store.dispatch(added('lost'))).rejects.toMatchObject({ code: 'closed' });
  expect(textsOf(store.getState())).toEqual(['first', 'old']);
  host.start();
  await store.dispatch(added('new'));
  expect(textsOf(store.getState())).toEqual(['first', 'old', 'new']);
});

test("with serverState, a page hydrates though the worker's state has come first", async () => {
  const { model } = connectLedger();
  const store = storeOf(model);
  const app = (
    <Provider store={store} serverState={store.getState()}>
      <Screen />
    </Provider>
  );
  const html = renderToString(app);
  await model.ready();
  const target = mount((target) =>
    hydrateRoot(Object.assign(target, { innerHTML: html }), app, { onRecoverableError: console.error }),
  );
  await until(() => target.textContent === '1first');
  expect(html).toBe('Empty');
});

test('a store that the app has let go of is collected, and one that it keeps goes on following', async () => {
  const { model } = connectLedger();
  const kept = storeOf(model);
  const gone = new WeakRef(storeOf(model).getState().ui);
  await untilCollected(gone);
  await model.call.dispatch(added('second'));
  expect(textsOf(kept.getState())).toEqual(['first', 'second']);
});

test('a page that is left and returns from the cache keeps what it dispatched as it left', async () => {
  const { model, errors } = connectLedger(SharedWorker);
  const data = mirrorSlice(model);
  const store = configureStore({
    reducer: (state, action) => ({ data: data.reducer(action.payload?.given ?? state?.data, action) }),
    middleware: (usual) => usual().prepend(data.middleware),
  });
  await store.dispatch(added('second'));
  dispatchEvent(new PageTransitionEvent('pagehide', { persisted: true }));
  const last = [{ type: 'loaded', payload: { given: { rows: [{ text: 'loaded' }] } } }, added('left')];
  const codes = await Promise.all(last.map((action) => store.dispatch(action).catch(({ code }) => code)));
  dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
  await store.dispatch(added('back'));
  expect([codes, textsOf(store.getState()), errors]).toEqual([
    ['disconnected', 'disconnected'],
    ['loaded', 'left', 'back'],
    [],
  ]);
});
