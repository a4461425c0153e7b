import type { Clock } from '../../../common/clock.js';
import type { Cancel } from '../../../common/timer.js';

/** Comparing large states may take one part in this many of the worker's time. */
const SHARE = 10;
/** How far ahead of that share it may run, so that a few changes in a row are not delayed. */
const CREDIT_MS = 500;

/** The time that a whole worker has for costly comparisons. The comparisons that have to wait take turns. */
export class DiffBudget {
  readonly #clock: Clock;
  readonly #waiting = new Set<() => void>();
  /** When the time spent so far will have been earned. */
  #earnedAt = 0;
  #cancelTimer: Cancel | undefined;
  #isDiffing = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Runs `diff` now or in its turn, and once however often it is asked for. `diff` must not throw. */
  request(diff: () => void): void {
    this.#waiting.add(diff);
    this.#runWhileAffordable();
  }

  withdraw(diff: () => void): void {
    this.#waiting.delete(diff);
    if (!this.#waiting.size) this.#stopTimer();
  }

  get #waitMs(): number {
    return this.#earnedAt - CREDIT_MS - this.#clock.elapsed();
  }

  #runWhileAffordable(): void {
    // A comparison runs the app's getters, which may change a store.
    if (this.#isDiffing) return;
    for (const diff of this.#waiting) {
      if (this.#waitMs > 0) return this.#startTimer();
      this.withdraw(diff);
      this.#spend(diff);
    }
  }

  #spend(diff: () => void): void {
    const start = this.#clock.elapsed();
    this.#isDiffing = true;
    diff();
    this.#isDiffing = false;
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
