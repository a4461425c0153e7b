import {
  addListener,
  configureStore,
  createAction,
  createAsyncThunk,
  createListenerMiddleware,
  createSlice,
  type Dispatch,
  isAnyOf,
} from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { mirrorSlice, serveSlice } from 'krelay/redux';

const added = createAction<string>('data/added');
const toggled = createAction<boolean>('ui/toggled');
const { reducer } = createSlice({ name: 'data', initialState: { rows: [] as string[] }, reducers: {} });
const workerStore = configureStore({ reducer });
export const models = {
  ledger: { ...serveSlice(workerStore, reducer), count: () => 1 },
  bare: { store: workerStore, dispatch: workerStore.dispatch },
};
// @ts-expect-error the reducer is that of another state
serveSlice(workerStore, (count = 0) => count);
const app = connectModels<typeof models>('app', () => new Worker(''));
const ledger = app.model('ledger', { rows: [] });

ledger.call.count() satisfies Promise<number>;

const mirror = mirrorSlice(ledger);
const usualStore = configureStore({
  reducer: { data: mirror.reducer },
  preloadedState: { data: { rows: ['tea'] } },
  middleware: (usual) => usual().prepend(mirror.middleware, createListenerMiddleware().middleware),
});
usualStore.getState().data.rows satisfies string[];
usualStore.dispatch satisfies Dispatch;
usualStore.dispatch(added('tea')) satisfies Promise<ReturnType<typeof added>>;
usualStore.dispatch(toggled(true)).payload satisfies boolean;
usualStore.dispatch(() => 1) satisfies number;
usualStore.dispatch(createAsyncThunk('load', () => 1)()).unwrap() satisfies Promise<number>;
usualStore.dispatch(addListener({ actionCreator: added, effect() {} })) satisfies () => void;

const data = mirrorSlice(ledger, isAnyOf(added));
const store = configureStore({
  reducer: { data: data.reducer },
  middleware: (usual) => usual().prepend(data.middleware),
});
store.getState().data.rows satisfies string[];
store.dispatch(added('tea')) satisfies Promise<void>;
store.dispatch(toggled(true)).payload satisfies boolean;
store.dispatch(() => 1) satisfies number;
store.dispatch(createAsyncThunk('load', () => 1)()).unwrap() satisfies Promise<number>;
// @ts-expect-error an action of the worker gives a promise
void store.dispatch(added('tea')).payload;

const loose = mirrorSlice(ledger, (action) => action.type.startsWith('data/'));
const looseStore = configureStore({
  reducer: { data: loose.reducer },
  middleware: (usual) => usual().prepend(loose.middleware),
});
looseStore.dispatch(added('tea')) satisfies Promise<void> | ReturnType<typeof added>;
looseStore.dispatch(() => 1) satisfies number;
// @ts-expect-error it may be a promise
void looseStore.dispatch(added('tea')).payload;

// @ts-expect-error the view-model is not from serveSlice
mirrorSlice(app.model('bare', { rows: [] }));
