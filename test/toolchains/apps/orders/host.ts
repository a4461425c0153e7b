import { connectModels } from 'krelay/model';
import type { models } from './app.worker';
import { initialOrders } from './state';

export const app = connectModels<typeof models>(
  'app',
  () => new Worker(new URL('./app.worker.ts', import.meta.url), { type: 'module' }),
);
export const orders = app.model('orders', initialOrders);
