import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { Orders } from './orders';

const all = Array.from({ length: 1000 }, (_, id) => ({
  id,
  item: `${id % 2 ? 'green, loose tea' : 'coffee'} ${id}`,
}));

export const models = { orders: new Orders(KRelay, all) };
exposeModels(models);
