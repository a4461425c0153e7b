import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { serveBills } from './slice/bills.js';

exposeModels({ data: { ...serveBills(), crash: () => self.close() } }, { relay: KRelay.create(self.name) });
