import type { KRelayError } from '../../common/errors/error.js';

/** A stored value: its text, or why that cannot be had. */
export type Stored = string | KRelayError;

/** New text for some keys. `undefined` removes one. */
export type Changes<Value = string> = Map<string, Value | undefined>;

/** The values that a write starts from. */
export interface Base {
  stored(key: string): Stored | undefined;
  keys(): string[];
}

/** What one transaction changes. With `clear`, all is removed first. */
export interface Edit {
  changes: Changes;
  clear?: boolean;
  /** That of the last write in it. */
  order?: number;
}

/** What a copy has made of the latest values, and wants to commit. */
export interface Proposal extends Edit {
  /** Whether it depends on those values, so that it must not be committed after anything else. */
  isConditional: boolean;
  /** Whether it has to take effect even where there is no room to write. */
  onlyRemoves?: boolean;
  /** Called just before the storage gets it. With `false`, it is withdrawn. */
  confirm?(): boolean;
}

/** A write, as a backend sees it until it is committed. */
export interface UnsettledWrite {
  readonly kind: 'set' | 'remove' | 'clear' | 'update';
  /** Rises with each write of one copy. */
  readonly order: number;
  readonly changes: Changes;
  readonly outcome: { readonly promise: Promise<void> };
  /** The keys that it reads or changes. */
  readonly keys: string[] | 'all';
}

/** Where a store's values are committed. It tells the store of every change, the store's own included. */
export interface Backend {
  /** Hears when the page begins to leave, and when it is back from the back/forward cache. */
  onLeaving?: (isLeaving: boolean) => void;
  /** The queue sets it. It gives the writes that have not settled, in order. */
  unsettled?: () => readonly UnsettledWrite[];
  /** The writes that have not settled may have changed. */
  noteWrites?(): void;
  /** Whether `commitAtOnce` can take these changes now. */
  takesAtOnce(changes: Changes, isLeaving: boolean): boolean;
  /** Hands the edit to the storage in this very task. Resolves with `false` if it has to take a turn after all. */
  commitAtOnce(edit: Edit): Promise<boolean>;
  /**
   * Commits all that `propose` makes of the latest values, or none of it. Resolves with `false` if another commit
   * came between. The more `attempts` have failed so, the harder it tries.
   */
  attempt(propose: (base: Base) => Proposal, attempts: number): Promise<boolean>;
  /** Brings the store up to date with all that was committed before. */
  catchUp(): Promise<void>;
  close(): Promise<void>;
}

/** After this many attempts, the next holds the database from its read to its write, and so cannot fail. */
export const OPTIMISTIC_ATTEMPTS = 8;

/** `base`, with `changes` laid over it. */
export function overlay(base: Base, changes: Changes<Stored>): Base {
  const stored: Base['stored'] = (key) => (changes.has(key) ? changes.get(key) : base.stored(key));
  const keys = (): string[] => [...new Set([...base.keys(), ...changes.keys()])];
  return { stored, keys: () => keys().filter((key) => stored(key) !== undefined) };
}

export function baseOf(values: Map<string, Stored>): Base {
  return { stored: (key) => values.get(key), keys: () => [...values.keys()] };
}

/** Whether that is what a removal, or a `set` to `null`, leaves of a key. */
export const isErasure = (stored: Stored | undefined): boolean => stored === undefined || stored === 'null';

export const removalOf = (keys: string[]): Changes => new Map(keys.map((key) => [key, undefined]));
