import { isFunction, isObject } from '../../../common/checks/shapes.js';
import { demand } from '../../../common/errors/error.js';
import { ServedFamily } from '../families/family.js';

export interface Store {
  getState(): unknown;
  subscribe(listener: () => void): unknown;
}

/** A view-model, with its store if it has one. */
export interface Served {
  name: string;
  viewModel: object;
  store?: Store;
  /** The line that would adapt a `store` that is not recognised. */
  advice?: string;
}

const lineOf = (getState: string, subscribe: string): string =>
  `{ getState: () => ${getState}, subscribe: (listener) => ${subscribe} }`;
const recipeOf = (call: string): string => `${call}, with that recipe from docs/stores.md`;

function adviceFor(store: Record<string, unknown>): string {
  /** A property by which a library's store is known, and what adapts that store. */
  const adapters: [mark: string, adapter: string][] = [
    ['$subscribe', recipeOf('storeOfVue(() => source.$state)')],
    ['__v_isRef', recipeOf('storeOfVue(() => source.value)')],
    ['__v_raw', recipeOf('storeOfVue(() => source)')],
    ['sub', lineOf('source.get(stateAtom)', 'source.sub(stateAtom, listener)')],
    ['getSnapshot', lineOf('source.getSnapshot().context', 'source.subscribe(listener)')],
    ['listen', lineOf('source.get()', 'source.listen(listener)')],
    ['subscribe', lineOf('source.value', 'source.subscribe(listener)')],
  ];
  const forValtio = lineOf('snapshot(source)', 'subscribe(source, listener, true)');
  const unmarked = `${forValtio} for valtio, or for MobX ${recipeOf('storeOfMobx(source)')}`;
  return `store = ${adapters.find(([mark]) => store[mark])?.[1] ?? unmarked}`;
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

/** What `exposeModels` was given, checked and by name. */
export interface Catalog {
  models: Map<string, Served>;
  families: Map<string, ServedFamily>;
}

export function catalogOf(given: unknown): Catalog {
  demand(isObject(given), 'The models', 'an object of view-models, by name');
  const catalog: Catalog = { models: new Map(), families: new Map() };
  for (const [name, model] of Object.entries(given)) {
    if (model instanceof ServedFamily) catalog.families.set(name, model);
    else catalog.models.set(name, serve(name, model));
  }
  return catalog;
}

/** Follows a store, until the returned function is called. A store's `subscribe` may return no way to stop. */
export function follow(store: Store, listener: () => void): () => void {
  let current: (() => void) | undefined = listener;
  const subscription = store.subscribe(() => current?.()) as
    (() => void) | { unsubscribe?(): void } | undefined;
  return () => {
    current = undefined;
    if (typeof subscription === 'function') subscription();
    else subscription?.unsubscribe?.();
  };
}
