import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { Shrinker } from '../model/shrinker.js';

exposeModels({ shrinker: new Shrinker(KRelay) });
