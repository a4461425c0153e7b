// A page's Redux store with all that real apps put around a slice. It is the same wherever the slice's reducer runs.
import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { persistReducer, persistStore } from 'redux-persist';
import { api } from './bills.js';

export const sliceWith = (...texts) => ({
  rows: texts.map((text, index) => ({ id: index + 1, text })),
  lastId: texts.length,
  loading: 0,
});

/** A slice as text, without what redux-persist adds to it. */
export const textOf = ({ rows, lastId, loading }) => JSON.stringify({ rows, lastId, loading });

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

function ui(count = 0, { type }) {
  if (type === 'data/added' && count === -1) throw new TypeError('The page has refused');
  if (type === 'ui/locked') return -1;
  return type.startsWith('ui/') ? Math.abs(count) + 1 : count;
}

/** As a middleware for requests does, it passes another action on, and only later. */
const later = () => (next) => (action) =>
  action.type === 'later' ? Promise.resolve().then(() => void next(action.payload)) : next(action);

/** It has two bills, and gives them only at `answer()`. */
function createStorage(place, onSave) {
  const slice = sliceWith('saved 1', 'saved 2');
  const item = JSON.stringify(mapValues(place === 'root' ? { data: slice } : slice, JSON.stringify));
  const storage = {
    getItem: () => new Promise((resolve) => (storage.answer = () => resolve(item))),
    async setItem(_, text) {
      const saved = mapValues(JSON.parse(text), JSON.parse);
      onSave(textOf(place === 'root' ? saved.data : saved));
    },
  };
  return storage;
}

/**
 * `persists` is where redux-persist stands, if anywhere: around the `root` or the `slice`. The app notes as text each slice
 * that its reducers have `made`, that a subscriber has `seen`, and that redux-persist has `saved`.
 */
export function createApp({ reducer, middleware = [] }, { isPreloaded, persists } = {}) {
  const [made, seen, saved] = [[], [], []];
  const storage = createStorage(persists, (text) => saved.push(text));
  const persisted = (place, inner, options) =>
    persists === place ? persistReducer({ key: place, storage, timeout: 0, ...options }, inner) : inner;

  const noting = (inner) => (state, action) => {
    const next = inner(state, action);
    made.push(textOf(next.data));
    return next;
  };

  const combined = combineReducers({ data: persisted('slice', reducer), ui, api: api.reducer });
  function root(state, action) {
    if (action.type === 'batch') return action.payload.reduce(noting(root), state);
    if (action.type === 'hydrated') return { ...state, data: action.payload };
    if (action.type === 'signedOut') return combined({ api: state.api }, action);
    // It runs every reducer on `undefined`, and keeps only one result.
    if (action.type === 'uiReset') return { ...state, ui: combined(undefined, action).ui };
    return combined(state, action);
  }

  const store = configureStore({
    reducer: noting(persisted('root', root, { whitelist: ['data'] })),
    preloadedState: isPreloaded ? { data: sliceWith('preloaded 1', 'preloaded 2') } : undefined,
    middleware: (usual) =>
      usual({ serializableCheck: false }).prepend(middleware).concat(later, api.middleware),
  });
  const read = () => textOf(store.getState().data);
  store.subscribe(() => seen.push(read()));
  return { store, read, made, seen, saved, storage, persistor: persists && persistStore(store) };
}
