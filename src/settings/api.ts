import type { KRelayError } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';
import type { StatusState } from '../common/state/status.js';

/** A value as `get` returns it: read-only at every depth. */
export type Frozen<T> = T extends Date
  ? Omit<Date, `set${string}`>
  : T extends Uint8Array
    ? Readonly<Omit<T, 'set' | 'fill' | 'sort' | 'reverse' | 'copyWithin'>>
    : T extends ArrayBuffer
      ? T
      : T extends ReadonlyMap<infer Key, infer Value>
        ? ReadonlyMap<Frozen<Key>, Frozen<Value>>
        : T extends ReadonlySet<infer Item>
          ? ReadonlySet<Frozen<Item>>
          : T extends object
            ? { readonly [Key in keyof T]: Frozen<T[Key]> }
            : T;

export type KeyOf<Values> = keyof Values & string;

/** The keys that have a default: all but those that come from a pattern. */
type FixedKey<Values> = keyof {
  [Key in keyof Values as Record<never, never> extends Record<Key, 0> ? never : Key]: 0;
};

/** What `get(key)` returns. A key from a pattern has no default, so it may be `undefined`. */
export type Read<Values, Key extends KeyOf<Values>> =
  Frozen<Values[Key]> | (Key extends FixedKey<Values> ? never : undefined);

/** What may be written to a key: a new value, or one that was read. */
export type Written<Values, Key extends KeyOf<Values>> = Values[Key] | Frozen<Values[Key]>;

/** Typed values that every thread and tab shares. Reads are synchronous; writes resolve once committed. */
export interface Settings<Values> {
  /** Whether the stored values have loaded. Until it is `'ready'`, reads give the defaults. */
  readonly status: Readable<StatusState>;
  /** The stored value, or else the default. It keeps its identity until it changes. Throws if it is unreadable. */
  get<Key extends KeyOf<Values>>(key: Key): Read<Values, Key>;
  /** The stored value, or else `fallback`. */
  get<Key extends KeyOf<Values>>(key: Key, fallback: Written<Values, Key>): Frozen<Values[Key]>;
  /** The default, whatever is stored. It is what a server renders. */
  getDefault<Key extends KeyOf<Values>>(key: Key): Read<Values, Key>;
  /**
   * The value can be read at once. If the write fails, readers go back to the stored one. It is refused if the key
   * was last read before the store had loaded, and that read gave something else than is stored.
   */
  set<Key extends KeyOf<Values>>(key: Key, value: Written<Values, Key>): Promise<void>;
  /**
   * Changes any number of keys at once, atomically across threads and tabs. `change` must be synchronous, and
   * may run more than once.
   *
   * @example
   * await settings.update((draft) => { draft.launches += 1; });
   */
  update(change: (draft: Values) => void | undefined): Promise<void>;
  /** Whether a value is stored. A default is not. */
  has(key: KeyOf<Values>): boolean;
  /** The keys that have a stored value. */
  keys(): KeyOf<Values>[];
  /** Removes the stored value, so that the default is back. */
  remove(key: KeyOf<Values>): Promise<void>;
  /** Removes every stored value. */
  clear(): Promise<void>;
  /** Tells `listener` of each change of that key, from any thread or tab, until the returned function is called. */
  subscribe<Key extends KeyOf<Values>>(key: Key, listener: (value: Read<Values, Key>) => void): () => void;
  /** The same, for every key. */
  subscribe(listener: (key: KeyOf<Values>) => void): () => void;
  /** Resolves when this copy has all that was committed before, and its own writes are committed. */
  sync(): Promise<void>;
  /** Commits what is pending, then lets go of the storage. Reads go on giving the last values. */
  close(): Promise<void>;
}

export interface MemoryOptions<Values> {
  /** The value of each key while none is stored. They also give the store its type. */
  defaults: Values;
  /** Hears of each failure that has no caller to reject to. The default is `reportError`. */
  onError?(error: KRelayError): void;
}

export interface SettingsOptions<Values> extends MemoryOptions<Values> {
  /** The keys to store encrypted, or `true` for all. Opening converts what is stored to match. */
  encrypt?: boolean | readonly NoInfer<KeyOf<Values>>[];
  /** The keys that pages also copy to `localStorage`, so that the next page has them in its first task. */
  firstPaint?: readonly NoInfer<KeyOf<Values>>[];
  /** The version of the app's values. The default is 1. */
  version?: number;
  /** Turns the values of an older `version` into today's. It runs once. A key that it leaves out is removed. */
  migrate?(stored: Record<string, unknown>, fromVersion: number): Record<string, unknown>;
  /** For each setting, the `localStorage` key to take its value from, once. Only a page can do that. */
  importLocalStorage?: NoInfer<Partial<Record<KeyOf<Values>, string>>>;
}
