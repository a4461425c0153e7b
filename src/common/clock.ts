import { type Cancel, timer } from './timer.js';

/** Time, passed in so that tests can move it by hand. */
export interface Clock {
  /** The wall clock, for ages: unlike `elapsed`, it runs on while the device sleeps. */
  now(): number;
  /** A steady and fine clock, for budgets. */
  elapsed(): number;
  /** Calls `callback` once, in a task of its own. A long delay does not keep a process alive. */
  timer(callback: () => void, delayMs: number): Cancel;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  elapsed: () => performance.now(),
  timer,
};
