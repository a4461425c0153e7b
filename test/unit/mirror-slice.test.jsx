// mirrorSlice where there is no page: on a server, and in a test with serveModels.
import { configureStore } from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { mirrorSlice } from 'krelay/redux';
import { serveModels } from 'krelay/testing';
import { renderToString } from 'react-dom/server';
import { Provider, useSelector } from 'react-redux';
import { expect, onTestFinished, test, vi } from 'vitest';
import { added, createLedger, isForWorker } from '../support/ledger.js';

function storeOf(model) {
  const data = mirrorSlice(model, isForWorker);
  return configureStore({
    reducer: { data: data.reducer },
    middleware: (usual) => usual().concat(data.middleware),
  });
}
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
  expect(() => mirrorSlice(app, isForWorker)).toThrow("must be a model, such as app.model('ledger'");
  expect(() => mirrorSlice(app.model('bare'), isForWorker)).toThrow('must be given an initial state');
  expect(() => mirrorSlice(app.model('ledger', {}), 'data/')).toThrow(
    'must be a function that takes an action',
  );
});
