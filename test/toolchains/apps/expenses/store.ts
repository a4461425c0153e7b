import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { budget } from './budget';
import { data } from './data';
import { keepSaved, readSaved } from './saving';
import { signedOut, ui } from './ui';

const combined = combineReducers({ ui: ui.reducer, data: data.reducer });
const reducer: typeof combined = (state, action) =>
  combined(signedOut.match(action) ? undefined : state, action);

export const store = configureStore({
  reducer,
  preloadedState: readSaved(),
  middleware: (usual) => usual().concat(budget.middleware),
});
keepSaved(store);

export type AppStore = typeof store;
export type RootState = ReturnType<AppStore['getState']>;
