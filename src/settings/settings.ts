import { demand } from '../common/errors/error.js';
import { FUNCTION, type Rules } from '../common/checks/options.js';
import { reporter } from '../common/errors/reporting.js';
import { isFunction, isObject } from '../common/checks/shapes.js';
import type { MemoryOptions, Settings } from './api.js';
import type { Backend, Changes } from './backend.js';
import { encode } from './codec.js';
import { runUpdate } from './draft.js';
import { Store } from './store.js';

export const MEMORY_RULES: Rules<MemoryOptions<unknown>> = {
  defaults: { check: isObject, expected: 'an object' },
  onError: FUNCTION,
};

export function createStore(options: MemoryOptions<object>): Store {
  demand(options.defaults, 'The option defaults', 'an object');
  const defaults = Object.entries(options.defaults).filter(([, value]) => value !== undefined);
  return new Store(new Map(defaults.map(([key, value]) => [key, encode(key, value)])), reporter(options));
}

const demandKey = (key: unknown): void => demand(typeof key === 'string', 'A key', 'a string');

/** The public methods of a store. Those that write are `async`, so that each failure is a rejection. */
export function settingsOver<Values>(store: Store, backend: Backend): Settings<Values> {
  const { readers, view } = store;
  const has = (key: string): boolean => view.stored(key) !== undefined;

  function writeKey(key: string, text: string | undefined): Promise<void> {
    demandKey(key);
    const changes: Changes = new Map([[key, text]]);
    return store.write(backend, () => changes);
  }

  function subscribe(keyOrListener: unknown, keyListener?: unknown): () => void {
    const listener = (keyListener ?? keyOrListener) as (argument: unknown) => unknown;
    demand(isFunction(listener), 'A listener', 'a function');
    if (!keyListener) return readers.subscribe(listener);
    demandKey(keyOrListener);
    return readers.subscribe((key) => key === keyOrListener && listener(readers.get(key)));
  }

  return {
    get: ((key: string, fallback?: unknown) =>
      fallback === undefined || has(key) ? readers.get(key) : fallback) as never,
    has,
    keys: () => view.keys().sort() as never,
    subscribe,
    set: async (key, value) => writeKey(key, encode(key, value)),
    remove: async (key) => writeKey(key, undefined),
    clear: async () => store.write(backend, (base) => new Map(base.keys().map((key) => [key, undefined]))),
    async update(change) {
      demand(isFunction(change), 'An update', 'a function');
      return store.write(backend, (base) => runUpdate(change, base, store.defaults));
    },
    close: () => store.close(backend),
  };
}
