import type { Clock } from '../../../common/clock.js';

/** Looking through whole states may take one part in this many of the worker's time. */
const SHARE = 10;
/** How far ahead of that share it may run, so that a few changes in a row are not delayed. */
const CREDIT_MS = 500;

/** Accounts for the time that goes into looking at one store. */
export class LookingBudget {
  readonly #clock: Clock;
  /** When the time spent so far will have been earned. */
  #earnedAt = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** How long to wait before the next look. */
  get waitMs(): number {
    return Math.max(0, this.#earnedAt - CREDIT_MS - this.#clock.elapsed());
  }

  spend<Result>(look: () => Result): Result {
    const start = this.#clock.elapsed();
    try {
      return look();
    } finally {
      this.#earnedAt = Math.max(this.#earnedAt, start) + SHARE * (this.#clock.elapsed() - start);
    }
  }
}
