import { configureStore } from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { mirrorSlice } from 'krelay/redux';
import type { models } from './app.worker';
import { budget } from './budget';
import { data } from './data';
import { ui } from './ui';

const start = () => new Worker(new URL('./app.worker.ts', import.meta.url), { type: 'module' });
export const app = connectModels<typeof models>('app', start);
const mirror = mirrorSlice(app.model('data', data.getInitialState()), ({ type }) => type.startsWith('data/'));

export const setupStore = () =>
  configureStore({
    reducer: { ui: ui.reducer, data: mirror.reducer },
    middleware: (usual) => usual().concat(mirror.middleware, budget.middleware),
  });

export type AppStore = ReturnType<typeof setupStore>;
export type RootState = ReturnType<AppStore['getState']>;
