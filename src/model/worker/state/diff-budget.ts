import type { Clock } from '../../../common/clock.js';
import type { Cancel } from '../../../common/timer.js';

/** Comparing large states may take one part in this many of the worker's time. */
const SHARE = 10;
/** How far ahead of that share it may run, so that a few changes in a row are not delayed. Also the longest wait. */
const CREDIT_MS = 500;

/** The time that a whole worker has for costly comparisons. The comparisons that have to wait take turns. */
export class DiffBudget {
  readonly #clock: Clock;
  /** Each with its store. */
  readonly #waiting = new Map<() => void, object>();
  /** When the time spent so far will have been earned. */
  #earnedAt = 0;
  #cancelTimer: Cancel | undefined;
  #isDiffing = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /**
   * Runs `diff` now or in its turn, and once however often it is asked for. `diff` must not throw. Only comparisons of
   * `store` run now, as the app may be halfway through a change of another store.
   */
  request(diff: () => void, store: object): void {
    this.#waiting.set(diff, store);
    this.#runWhileAffordable(store);
  }

  withdraw(diff: () => void): void {
    this.#waiting.delete(diff);
    if (!this.#waiting.size) this.#stopTimer();
  }

  /** Counts a comparison that has just ended. A single huge one holds the next up only for as long as it has taken. */
  charge(costMs: number): void {
    const now = this.#clock.elapsed();
    const earnedAt = Math.max(this.#earnedAt, now - costMs) + SHARE * costMs;
    this.#earnedAt = Math.min(earnedAt, now + CREDIT_MS + Math.max(CREDIT_MS, costMs));
  }

  get #waitMs(): number {
    return this.#earnedAt - CREDIT_MS - this.#clock.elapsed();
  }

  #runWhileAffordable(onlyStore?: object): void {
    // A comparison runs the app's getters, which may change a store.
    if (!this.#isDiffing) {
      for (const [diff, store] of this.#waiting) {
        if (this.#waitMs > 0) break;
        if (!onlyStore || store === onlyStore) this.#spend(diff);
      }
    }
    if (this.#waiting.size) this.#startTimer();
  }

  #spend(diff: () => void): void {
    this.withdraw(diff);
    const start = this.#clock.elapsed();
    this.#isDiffing = true;
    diff();
    this.#isDiffing = false;
    this.charge(this.#clock.elapsed() - start);
  }

  #startTimer(): void {
    this.#cancelTimer ??= this.#clock.timer(
      () => {
        this.#stopTimer();
        this.#runWhileAffordable();
      },
      Math.max(0, Math.ceil(this.#waitMs)),
    );
  }

  #stopTimer(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }
}
