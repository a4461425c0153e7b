import { combineReducers, configureStore } from '@reduxjs/toolkit';
import { mirrorSlice } from 'krelay/redux';
import { budget } from './budget';
import { data } from './data';
import { app } from './host';
import { keepSaved, readSaved } from './saving';
import { signedOut, ui } from './ui';

const mirror = mirrorSlice(app.model('data', data.getInitialState()));
const combined = combineReducers({ ui: ui.reducer, data: mirror.reducer });
const reducer: typeof combined = (state, action) =>
  combined(signedOut.match(action) ? undefined : state, action);

export const store = configureStore({
  reducer,
  preloadedState: readSaved(),
  middleware: (usual) => usual().prepend(mirror.middleware).concat(budget.middleware),
});
keepSaved(store);

export type AppStore = typeof store;
export type RootState = ReturnType<AppStore['getState']>;
