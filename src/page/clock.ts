import type { Cancel } from '../common/timer.js';

export type { Cancel };

/** Work that may be left undone. It goes on only while it `hasTime`. */
export type IdleWork = (hasTime: () => boolean) => void;

/** Time, frames and visibility, passed in so that tests can drive them by hand. */
export interface Clock {
  /** The wall clock, for ages: unlike `elapsed`, it runs on while the device sleeps. */
  now(): number;
  /** A steady and fine clock, for the frame budget. */
  elapsed(): number;
  isHidden(): boolean;
  /** Calls `step` once in each frame, until cancelled. It may call `prepare` in the idle time before one. */
  frames(step: () => void, prepare?: IdleWork): Cancel;
  /** Calls `callback` once, in a task of its own. A long delay does not keep a process alive. */
  timer(callback: () => void, delayMs: number): Cancel;
}
