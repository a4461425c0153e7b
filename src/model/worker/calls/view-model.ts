import { isFunction, isObject } from '../../../common/checks/shapes.js';
import { demand } from '../../../common/errors/error.js';
import { adviceFor } from '../state/store-advice.js';
import type { Store } from '../state/store.js';

/** A view-model, with its store if it has one. */
export interface Served {
  name: string;
  viewModel: object;
  store?: Store;
  /** The line that would adapt a `store` that is not recognised. */
  advice?: string;
}

/** Checks a view-model, and finds its store. */
export function serve(name: string, viewModel: unknown): Served {
  demand(isObject(viewModel), `The model ${name}`, 'an object');
  const { store } = viewModel;
  if (!isObject(store)) return { name, viewModel };
  if (isFunction(store.getState) && isFunction(store.subscribe)) {
    return { name, viewModel, store: store as unknown as Store };
  }
  const advice = adviceFor(store);
  const expected = `an object with getState() and subscribe(listener). Rename that store to source, and write: ${advice}`;
  demand(!store.getState && !store.subscribe, `The store of ${name}`, expected);
  return { name, viewModel, advice };
}
