import { isFunction, isString } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { reporter } from '../../common/errors/reporting.js';
import type { MemoryOptions, Settings } from '../api.js';
import { encode } from '../codec.js';
import type { Backend, Changes } from './backend.js';
import { runUpdate } from './draft.js';
import { Readers } from './readers.js';
import { Store } from './store.js';
import { type Plan, WriteQueue } from './write-queue.js';

export function createStore(options: MemoryOptions<object>): Store {
  demand(options.defaults, 'The option defaults', 'an object');
  const defaults = Object.entries(options.defaults).filter(([, value]) => value !== undefined);
  return new Store(new Map(defaults.map(([key, value]) => [key, encode(key, value)])), reporter(options));
}

const demandKey = (key: unknown): void => demand(isString(key), 'A key', 'a string');
const removeAll: Plan = (base) => new Map(base.keys().map((key) => [key, undefined]));

/**
 * The public methods of a store. Those that write are `async`, so that each failure is a rejection. `onUse` runs
 * before each method that needs the stored values.
 */
export function settingsOver<Values>(
  store: Store,
  backend: Backend,
  onUse = (): void => {},
): Settings<Values> {
  const { readers, view, defaults } = store;
  const writes = new WriteQueue(store, backend);
  const defaultReaders = new Readers(() => {});
  defaultReaders.show([...defaults.keys()], (key) => defaults.get(key));

  function has(key: string): boolean {
    onUse();
    return view.stored(key) !== undefined;
  }

  function get(key: string, fallback?: unknown): unknown {
    onUse();
    return fallback === undefined || has(key) ? readers.get(key) : fallback;
  }

  function writeKey(key: string, text: string | undefined): Promise<void> {
    demandKey(key);
    onUse();
    const changes: Changes = new Map([[key, text]]);
    return writes.add(() => changes, { clear: false, changes });
  }

  function subscribe(keyOrListener: unknown, keyListener?: unknown): () => void {
    const listener = (keyListener ?? keyOrListener) as (argument: unknown) => unknown;
    demand(isFunction(listener), 'A listener', 'a function');
    onUse();
    if (!keyListener) return readers.subscribe(undefined, listener);
    demandKey(keyOrListener);
    return readers.subscribe(keyOrListener as string, (key) => listener(readers.get(key)));
  }

  return {
    get: get as never,
    getDefault: (key) => defaultReaders.get(key) as never,
    has,
    subscribe,
    keys() {
      onUse();
      return view.keys().sort() as never;
    },
    set: async (key, value) => writeKey(key, encode(key, value)),
    remove: async (key) => writeKey(key, undefined),
    async clear() {
      onUse();
      return writes.add(removeAll, { clear: true, changes: new Map() });
    },
    async update(change) {
      demand(isFunction(change), 'An update', 'a function');
      onUse();
      return writes.add((base) => runUpdate(change, base, defaults));
    },
    sync() {
      onUse();
      return writes.sync();
    },
    close: () => writes.close(),
  };
}
