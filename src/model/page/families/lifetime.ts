import type { Clock } from '../../../common/clock.js';
import { deferred } from '../../../common/deferred.js';
import type { Holds } from '../../../common/state/inspection.js';
import type { Cancel } from '../../../common/timer.js';

/** How long an instance that is ready waits for its screen. */
const SCREEN_MS = 10_000;

/** The hold of `ready()`. The hold lasts while the promise is pending, and while a screen is yet to come. */
interface Wait {
  isPending: boolean;
  isForScreen: boolean;
  cancelTimer?: Cancel;
}

/** Counts what holds one instance, and decides when that instance ends. */
export class Lifetime {
  readonly holds: Holds = { subscribers: 0, calls: 0, ready: 0 };
  /** Set while a component that has been removed is still subscribed. The promise resolves when that subscription ends. */
  removal: Promise<void> | undefined;
  readonly #clock: Clock;
  readonly #keepMs: () => number;
  readonly #end: () => void;
  #wait: Wait | undefined;
  #cancelEnd: Cancel | undefined;
  /** When the last subscriber went, if nothing has held the instance since. */
  #leftAt: number | undefined;

  /** `keepMs` says how long the instance stays once nothing holds it. */
  constructor(clock: Clock, keepMs: () => number, end: () => void) {
    this.#clock = clock;
    this.#keepMs = keepMs;
    this.#end = end;
  }

  get isHeld(): boolean {
    return Object.values(this.holds).some((count) => count > 0);
  }

  /** A timer runs late on a busy page, and stands still while the device sleeps. So a new visit asks the clock. */
  endIfOverdue(): void {
    if (this.#leftAt !== undefined && this.#clock.now() - this.#leftAt >= this.#keepMs()) this.#end();
  }

  hold(kind: 'subscribers' | 'calls'): Cancel {
    let isReleased = false;
    this.holds[kind]++;
    if (kind === 'subscribers') this.#noteScreen();
    this.review();
    return () => {
      if (isReleased) return;
      isReleased = true;
      this.holds[kind]--;
      this.review();
      // Not at once: the update that removes one component may go on to mount another, which takes over.
      if (kind === 'subscribers') void Promise.resolve().then(() => this.#noteIfLeft());
    };
  }

  noteRemoval(): Cancel {
    const { promise, resolve } = deferred();
    this.removal = promise;
    return () => {
      if (this.removal === promise) this.removal = undefined;
      resolve();
    };
  }

  holdUntilScreen(ready: Promise<void>): void {
    const wait: Wait = { isPending: true, isForScreen: !this.holds.subscribers };
    this.#setWait(wait);
    ready.then(
      () => this.#onReady(wait),
      () => wait === this.#wait && this.stopWaiting(),
    );
  }

  /** Ends the hold of `ready()`. Call it when the instance has failed, or its host has ended. */
  stopWaiting(): void {
    this.#setWait(undefined);
  }

  /** Restarts the timer that ends the instance, or stops that timer. Call it whenever `keepMs` may have changed. */
  review(): void {
    this.#cancelEnd?.();
    this.#leftAt = undefined;
    const keepMs = this.isHeld ? Infinity : this.#keepMs();
    this.#cancelEnd = keepMs === Infinity ? undefined : this.#clock.timer(this.#end, keepMs);
  }

  #noteIfLeft(): void {
    if (!this.isHeld) this.#leftAt = this.#clock.now();
  }

  #noteScreen(): void {
    if (this.#wait?.isPending) this.#wait.isForScreen = false;
    else this.stopWaiting();
  }

  #onReady(wait: Wait): void {
    if (wait !== this.#wait) return;
    wait.isPending = false;
    if (wait.isForScreen) wait.cancelTimer = this.#clock.timer(() => this.stopWaiting(), SCREEN_MS);
    else this.stopWaiting();
  }

  #setWait(wait: Wait | undefined): void {
    this.#wait?.cancelTimer?.();
    this.#wait = wait;
    this.holds.ready = wait ? 1 : 0;
    this.review();
  }
}
