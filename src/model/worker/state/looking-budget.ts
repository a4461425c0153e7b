import type { Clock } from '../../../common/clock.js';
import type { Cancel } from '../../../common/timer.js';

/** Looking through whole states may take one part in this many of the worker's time. */
const SHARE = 10;
/** How far ahead of that share it may run, so that a few changes in a row are not delayed. */
const CREDIT_MS = 500;

/** The time that a whole worker has for costly looks at its stores. Those that have to wait take turns. */
export class LookingBudget {
  readonly #clock: Clock;
  readonly #waiting = new Set<() => void>();
  /** When the time spent so far will have been earned. */
  #earnedAt = 0;
  #cancelTimer: Cancel | undefined;
  #isLooking = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Runs `look` now or in its turn, and once however often it is asked for. It must not throw. */
  request(look: () => void): void {
    this.#waiting.add(look);
    this.#runWhileAffordable();
  }

  withdraw(look: () => void): void {
    this.#waiting.delete(look);
    if (!this.#waiting.size) this.#stopTimer();
  }

  get #waitMs(): number {
    return this.#earnedAt - CREDIT_MS - this.#clock.elapsed();
  }

  #runWhileAffordable(): void {
    // Looking runs the app's getters, which may change a store.
    if (this.#isLooking) return;
    for (const look of this.#waiting) {
      if (this.#waitMs > 0) return this.#startTimer();
      this.withdraw(look);
      this.#spend(look);
    }
  }

  #spend(look: () => void): void {
    const start = this.#clock.elapsed();
    this.#isLooking = true;
    look();
    this.#isLooking = false;
    this.#earnedAt = Math.max(this.#earnedAt, start) + SHARE * (this.#clock.elapsed() - start);
  }

  #startTimer(): void {
    this.#cancelTimer ??= this.#clock.timer(() => {
      this.#stopTimer();
      this.#runWhileAffordable();
    }, Math.ceil(this.#waitMs));
  }

  #stopTimer(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }
}
