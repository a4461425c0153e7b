import { isFunction, isString } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { reporter } from '../../common/errors/reporting.js';
import type { MemoryOptions, Settings } from '../api.js';
import { encode, MAX_LENGTH } from '../codec.js';
import { type Backend, removalOf } from './backend.js';
import { runUpdate } from './draft.js';
import { EarlyReads } from './early-reads.js';
import { Readers } from './readers.js';
import { Store } from './store.js';
import { WriteQueue } from './write-queue.js';

/** `guess` has the texts to show until the store has loaded. */
export function createStore(options: MemoryOptions<object>, guess = new Map<string, string>()): Store {
  demand(options.defaults, 'The option defaults', 'an object');
  const defaults = Object.entries(options.defaults).filter(([, value]) => value !== undefined);
  return new Store(
    new Map(defaults.map(([key, value]) => [key, encode(key, value)])),
    guess,
    reporter(options),
  );
}

const demandKey = (key: unknown): void => demand(isString(key), 'A key', 'a string');

/**
 * The public methods of a store. Those that write are `async`, so that each failure is a rejection. `onRead` runs
 * before each read and subscription.
 */
export function settingsOver<Values>(
  store: Store,
  backend: Backend,
  onRead = (): void => {},
): Settings<Values> {
  const { readers, view, defaults } = store;
  const writes = new WriteQueue(store, backend);
  const earlyReads = new EarlyReads(store);
  const defaultReaders = new Readers(() => {});
  defaultReaders.show([...defaults.keys()], (key) => defaults.get(key));

  function has(key: string): boolean {
    onRead();
    earlyReads.noteRead(key);
    return view.stored(key) !== undefined;
  }

  function get(key: string, fallback?: unknown): unknown {
    onRead();
    earlyReads.noteRead(key);
    return fallback === undefined || has(key) ? readers.get(key) : fallback;
  }

  function subscribe(keyOrListener: unknown, keyListener?: unknown): () => void {
    const listener = (keyListener ?? keyOrListener) as (argument: unknown) => unknown;
    demand(isFunction(listener), 'A listener', 'a function');
    onRead();
    if (!keyListener) return readers.subscribe(undefined, listener);
    demandKey(keyOrListener);
    return readers.subscribe(keyOrListener as string, (key) => listener(get(key)));
  }

  return {
    status: store.status.readable,
    get: get as never,
    getDefault: (key) => defaultReaders.get(key) as never,
    has,
    subscribe,
    keys() {
      onRead();
      earlyReads.noteListed();
      return view.keys().sort() as never;
    },
    async set(key, value) {
      demandKey(key);
      const text = encode(key, value, MAX_LENGTH);
      const check = earlyReads.checkOfSet(key, text);
      return writes.add('set', () => {
        check();
        return new Map([[key, text]]);
      });
    },
    async remove(key) {
      demandKey(key);
      earlyReads.noteWritten(key);
      return writes.add('remove', () => removalOf([key]));
    },
    async clear() {
      earlyReads.forget();
      // A key that is not stored may still have a value in `localStorage`, to be imported.
      return writes.add('clear', (base) => removalOf([...base.keys(), ...defaults.keys()]));
    },
    async update(change) {
      demand(isFunction(change), 'An update', 'a function');
      return writes.add('update', (base) => runUpdate(change, base, defaults));
    },
    sync: () => writes.sync().then(() => earlyReads.forget()),
    close: () => writes.close().then(() => store.status.enter('closed')),
  };
}
