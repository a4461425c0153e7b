// What an adapter has to know of a store library that observes changes in place.
import type { Cancel } from '../timer.js';

export interface Library {
  /** The same object for a value and for each proxy of it. */
  identityOf(value: object): object;
  /** The members of an object that the library observes, and nothing for any other object. */
  membersOf(value: object): string[] | undefined;
  /** The array behind a proxy, or a plain copy. A proxy is slow to list its keys. */
  plainArrayOf(array: unknown[]): unknown[];
  /** 0 if the library does not observe the value. Of two proxies of one object, the one that observes more ranks higher. */
  rankOf(value: object): number;
  /** The tracker calls `tell` after changes, and never halfway through what the library counts as one change. */
  createTracker(tell: () => void): Tracker;
}

/** Follows the reads of one store, for as long as that store has listeners. */
export interface Tracker {
  /** Runs one reading of the store. Each `track` happens within a reading. `read` must not throw. */
  runReading(read: () => void): void;
  /**
   * Runs `read`, which reads one level of `source` and must not throw. Calls `onChange` when what was read has changed,
   * unless the returned function is called first.
   */
  track(read: () => void, onChange: () => void, source: object | undefined): Cancel;
  /** Calls each `onChange` that is due, and that the library has not got round to. */
  catchUp(): void;
  /** Call it when each `track` has been cancelled. */
  stop(): void;
}
