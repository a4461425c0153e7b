import type { Clock } from '../../../common/clock.js';

/** A page that has not taken a slice within this time is behind. */
const PATIENCE_MS = 50;
/** If the timer has not run for this long, the worker is computing, and cannot hear what the page has taken. */
const BLOCKED_MS = 250;
/** With this many slices on their way, the page is most likely frozen, unless the worker cannot hear the page. */
const MAX_UNTAKEN = 100;

/**
 * Knows whether the page is behind. It judges only in a timer, since a worker that computes hears nothing, and its
 * page must go on getting state.
 */
export class FlowControl {
  readonly #clock: Clock;
  #sent = 0;
  #taken = 0;
  /** The slices that the page should have taken by now. */
  #due = 0;
  #judgedAt = 0;
  #isTimerSet = false;
  /** When the timer was set, or a slice was last sent. */
  #activeAt = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Returns the number of the next slice. */
  noteSent(): number {
    this.#judgeSoon(++this.#sent);
    this.#activeAt = this.#clock.now();
    return this.#sent;
  }

  /** Takes back the number of a slice that could not be posted. */
  noteUnsent(): void {
    this.#sent--;
  }

  noteTaken(count: number): void {
    this.#taken = count;
  }

  /** Whether a change should wait. An `urgent` change waits only for a page that seems frozen. */
  holds(urgent: boolean): boolean {
    if (this.#taken >= Math.min(this.#due, this.#sent)) return false;
    this.#judgeSoon(this.#sent);
    if (this.#sent - this.#taken >= MAX_UNTAKEN)
      return Math.abs(this.#clock.now() - this.#activeAt) < BLOCKED_MS;
    return !urgent && Math.abs(this.#clock.now() - this.#judgedAt) < BLOCKED_MS;
  }

  #judgeSoon(due: number): void {
    if (this.#isTimerSet) return;
    this.#isTimerSet = true;
    this.#activeAt = this.#clock.now();
    this.#clock.timer(() => {
      this.#isTimerSet = false;
      this.#due = due;
      this.#judgedAt = this.#clock.now();
    }, PATIENCE_MS);
  }
}
