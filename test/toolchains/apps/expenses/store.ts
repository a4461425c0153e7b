import { configureStore } from '@reduxjs/toolkit';
import { budget } from './budget';
import { data } from './data';
import { ui } from './ui';

export const setupStore = () =>
  configureStore({
    reducer: { ui: ui.reducer, data: data.reducer },
    middleware: (usual) => usual().concat(budget.middleware),
  });

export type AppStore = ReturnType<typeof setupStore>;
export type RootState = ReturnType<AppStore['getState']>;
