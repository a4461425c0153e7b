import { expose } from 'comlink';
import { KRelay } from 'krelay/worker';
import { Shrinker } from '../model/shrinker.js';

// Intents and state come by plain Comlink. Effects leave by the relay, on the same worker.
expose(new Shrinker(KRelay));
