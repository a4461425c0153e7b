import { configureStore, createAction, createAsyncThunk, isAnyOf } from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { mirrorSlice } from 'krelay/redux';

const added = createAction<string>('data/added');
const toggled = createAction<boolean>('ui/toggled');
const workerStore = configureStore({ reducer: (state: { rows: string[] } = { rows: [] }) => state });
export const models = {
  ledger: { store: workerStore, dispatch: workerStore.dispatch },
  plain: { store: workerStore },
};
const app = connectModels<typeof models>('app', () => new Worker(''));
const ledger = app.model('ledger', { rows: [] });

const data = mirrorSlice(ledger, isAnyOf(added));
const store = configureStore({
  reducer: { data: data.reducer },
  middleware: (usual) => usual().concat(data.middleware),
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
  middleware: (usual) => usual().concat(loose.middleware),
});
looseStore.dispatch(added('tea')) satisfies Promise<void> | ReturnType<typeof added>;
looseStore.dispatch(() => 1) satisfies number;
// @ts-expect-error it may be a promise
void looseStore.dispatch(added('tea')).payload;

// @ts-expect-error the view-model has no dispatch
mirrorSlice(app.model('plain', { rows: [] }), () => true);
