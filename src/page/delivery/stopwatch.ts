import type { FrameClock } from '../clock.js';

/** In case a test has frozen the wall clock. */
const MAX_SKIPPED = 64;

/**
 * Times a frame's commands. Reading the fine clock costs more than running a small command, so it is read only
 * when the cheap one has ticked: the result lags by less than a millisecond.
 */
export class Stopwatch {
  /** The wall clock, as of the last `read`. */
  now: number;
  readonly #clock: FrameClock;
  readonly #start: number;
  #spent = 0;
  #skipped = 0;

  constructor(clock: FrameClock) {
    this.#clock = clock;
    this.#start = clock.elapsed();
    this.now = clock.now();
  }

  /** The milliseconds since it was made. */
  read(): number {
    const now = this.#clock.now();
    this.#skipped++;
    if (now !== this.now || this.#skipped === MAX_SKIPPED) {
      this.#spent = this.#clock.elapsed() - this.#start;
      this.#skipped = 0;
    }
    this.now = now;
    return this.#spent;
  }
}
