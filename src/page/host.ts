export type Cancel = () => void;

/** Time, frames and visibility, passed in so that tests can drive them by hand. */
export interface Host {
  /** The wall clock, for ages: unlike `elapsed`, it runs on while the device sleeps. */
  now(): number;
  /** A steady and fine clock, for the frame budget. */
  elapsed(): number;
  isHidden(): boolean;
  /** Calls `step` once in each frame, until cancelled. */
  frames(step: () => void): Cancel;
  /** Calls `callback` once, in a task of its own. A delay does not keep a process alive. */
  timer(callback: () => void, delayMs: number): Cancel;
}
