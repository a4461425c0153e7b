import type { KRelayError } from '../common/errors/error.js';

/** A stored value: its text, or why that cannot be had. */
export type Stored = string | KRelayError;

/** New text for some keys. `undefined` removes one. */
export type Changes<Value = string> = Map<string, Value | undefined>;

/** Where a store's values are committed. It tells the store of every change, the store's own included. */
export interface Backend {
  /** Has the storage to itself: brings the store up to date, then commits all that `compute` returns, or none. */
  transact(compute: () => Changes): Promise<void>;
  close(): Promise<void>;
}
