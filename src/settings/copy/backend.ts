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

/** A write that does not depend on what is stored. With `clear`, all is removed first. */
export interface Edit {
  clear: boolean;
  changes: Changes;
}

/** Writes that may depend on what is stored. */
export interface Transaction {
  /** It runs again if what it read has changed by the time of the commit. */
  compute(base: Base): Changes;
  /** Whether a later write of this copy has gone ahead with that key, so that this one must leave it out. */
  isOvertaken(key: string): boolean;
}

/** Where a store's values are committed. It tells the store of every change, the store's own included. */
export interface Backend {
  /** Whether `commitAtOnce` can take the edit now. */
  takesAtOnce(edit: Edit): boolean;
  /** Hands the edit to the storage in this very task. Resolves with `false` if the connection turns out to be lost. */
  commitAtOnce(edit: Edit): Promise<boolean>;
  /** Commits all that the transaction computes from the latest values, or none of it. */
  transact(transaction: Transaction): Promise<void>;
  /** Brings the store up to date with all that was committed before. */
  catchUp(): Promise<void>;
  close(): Promise<void>;
}

/** `base`, with `changes` laid over it. */
export function overlay(base: Base, changes: Changes<Stored>): Base {
  const stored: Base['stored'] = (key) => (changes.has(key) ? changes.get(key) : base.stored(key));
  const keys = (): string[] => [...new Set([...base.keys(), ...changes.keys()])];
  return { stored, keys: () => keys().filter((key) => stored(key) !== undefined) };
}

export function baseOf(values: Map<string, Stored>): Base {
  return { stored: (key) => values.get(key), keys: () => [...values.keys()] };
}
