import { connectModels } from 'krelay/model';
import type { Shrinker } from '../model/shrinker.js';
import { initialState } from '../model/state.js';

const inWorker = (): Worker => new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
let start: () => Worker | MessagePort = inWorker;
let endpoint: Worker | MessagePort | undefined;

export const app = connectModels<{ shrinker: Shrinker }>('app', () => {
  endpoint = start();
  return endpoint;
});
export const shrinker = app.model('shrinker', initialState);

// The rest is for the lab.

/** Ends the worker behind the host's back. */
export function killWorker(): void {
  if (endpoint instanceof Worker) endpoint.terminate();
}

/** Starts afresh, in a worker or else by means of `startElsewhere`. */
export function restart(startElsewhere?: () => MessagePort): void {
  app.close();
  start = startElsewhere ?? inWorker;
  app.start();
}
