import { wrap } from 'comlink';
import { KRelay } from 'krelay';
import type { Shrinker } from '../model/shrinker.js';

/** The view-model's methods, whichever thread it is on. */
export type Model = {
  [Name in keyof Shrinker]: (
    ...args: Parameters<Shrinker[Name]>
  ) => ReturnType<Shrinker[Name]> | Promise<Awaited<ReturnType<Shrinker[Name]>>>;
};

export interface Engine {
  model: Model;
  stop(): void;
}

export function startInWorker(): Engine {
  const worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
  KRelay.connect(worker);
  return { model: wrap<Shrinker>(worker), stop: () => worker.terminate() };
}

/** The same class, given the page's relay. */
export async function startOnPage(): Promise<Engine> {
  const { Shrinker } = await import('../model/shrinker.js');
  const model = new Shrinker(KRelay);
  return { model, stop: () => void model.close() };
}
