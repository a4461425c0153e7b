import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { Toast } from './features.js';
import { createLedger } from './ledger.js';

const relay = KRelay.create(self.name);
exposeModels({ ledger: createLedger(relay.proxy(Toast).show) }, { relay });
