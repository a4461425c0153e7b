import type { Clock } from '../common/clock.js';
import type { Cancel } from '../common/timer.js';

export type { Cancel };

/** Work that may be left undone. It goes on only while it `hasTime`. */
export type IdleWork = (hasTime: () => boolean) => void;

/** A page's time, frames and visibility, passed in so that tests can drive them by hand. */
export interface FrameClock extends Clock {
  isHidden(): boolean;
  /** Calls `step` once in each frame, until cancelled. It may call `prepare` in the idle time before one. */
  frames(step: () => void, prepare?: IdleWork): Cancel;
}
