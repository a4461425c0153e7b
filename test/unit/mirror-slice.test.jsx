// mirrorSlice where there is no page: on a server, and in a test with serveModels.
import { configureStore } from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { mirrorSlice, serveSlice } from 'krelay/redux';
import { serveModels } from 'krelay/testing';
import { renderToString } from 'react-dom/server';
import { Provider, useSelector } from 'react-redux';
import { expect, onTestFinished, test, vi } from 'vitest';
import { added, createLedger } from '../support/ledger.js';

function storeOf(model, preloadedState) {
  const data = mirrorSlice(model);
  return configureStore({
    reducer: { data: data.reducer },
    preloadedState,
    middleware: (usual) => usual().prepend(data.middleware),
  });
}
const PRELOADED = { data: { rows: [{ text: 'preloaded' }] } };
const textsOf = ({ data }) => data.rows.map(({ text }) => text).join();

test('on a server the slice stays the initial state of its own request, and no worker starts', () => {
  const start = vi.fn();
  const app = connectModels('app', start);
  const Texts = () => useSelector(textsOf);
  const stores = ['one', 'two'].map((text) => storeOf(app.model('ledger', { rows: [{ text }] })));
  const pages = stores.map((store) =>
    renderToString(
      <Provider store={store}>
        <Texts />
      </Provider>,
    ),
  );
  expect([pages, start.mock.calls, app.getState().status]).toEqual([['one', 'two'], [], 'idle']);
});

test('on a server, actions and thunks run on the other reducers, and a preloaded slice stays', async () => {
  const start = vi.fn();
  const store = storeOf(connectModels('app', start).model('ledger', { rows: [] }), PRELOADED);
  const result = await store.dispatch(async (dispatch) => (await dispatch(added('tea'))).payload);
  expect([result, textsOf(store.getState()), start.mock.calls]).toEqual(['tea', 'preloaded', []]);
});

test('a store that was preloaded before serveModels gives its state to the first test, and to no other', async () => {
  const app = connectModels('app', vi.fn());
  const store = storeOf(app.model('ledger', { rows: [] }), PRELOADED);
  await store.dispatch({ type: 'loaded' });
  for (const expected of ['preloaded,tea', 'first,tea']) {
    onTestFinished(serveModels(app, () => ({ ledger: createLedger() })).dispose);
    await store.dispatch(added('tea'));
    expect(textsOf(store.getState())).toBe(expected);
  }
});

test('an action that is under way as a test ends fails no test', async () => {
  const app = connectModels('app', vi.fn());
  const served = serveModels(app, { ledger: createLedger() });
  const store = storeOf(app.model('ledger', { rows: [] }), PRELOADED);
  const dispatched = store.dispatch(added('tea'));
  served.dispose();
  expect([await dispatched, textsOf(store.getState())]).toEqual([added('tea'), '']);
});

test.each(['before', 'after'])(
  'a store that is made %s serveModels follows its view-model, afresh in each test',
  async (order) => {
    const app = connectModels('app', vi.fn());
    const model = app.model('ledger', { rows: [] });
    const early = order === 'before' && storeOf(model);
    for (const text of ['one', 'two']) {
      const served = serveModels(app, () => ({ ledger: createLedger() }));
      onTestFinished(served.dispose);
      const store = early || storeOf(model);
      expect(textsOf(store.getState())).toBe('');
      await served.settled();
      expect(textsOf(store.getState())).toBe('first');
      await store.dispatch(added(text));
      expect(textsOf(store.getState())).toBe(`first,${text}`);
    }
  },
);

test('a wrong argument is an error that says what to pass', () => {
  const app = connectModels('app', vi.fn());
  expect(() => mirrorSlice(app)).toThrow("must be a model, such as app.model('ledger'");
  expect(() => mirrorSlice(app.model('bare'))).toThrow('must be given an initial state');
  expect(() => serveSlice({ getState() {} }, () => {})).toThrow('must be a Redux store');
  expect(() => serveSlice(createLedger().store)).toThrow('must be the reducer that the store was made with');
  expect(() => mirrorSlice(app.model('ledger', {}), 'data/')).toThrow(
    'must be a function that takes an action',
  );
});
