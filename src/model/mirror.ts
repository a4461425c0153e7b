import { unpackErrors } from '../common/arguments/packed-errors.js';
import type { Parcel } from '../common/arguments/parcel.js';
import type { Report } from '../common/errors/reporting.js';
import type { Patch } from '../common/model/patch.js';
import { applyPatch } from './apply-patch.js';
import { Listeners } from '../common/state/listeners.js';

/** How many times in a frame listeners hear of a change at once. Later changes wait for the next frame. */
const AT_ONCE = 2;
/** The wait where frames do not come, as in a hidden tab. */
const NO_FRAME_MS = 50;

function beforeNextFrame(callback: () => void): void {
  const frame = globalThis.requestAnimationFrame?.(run);
  const timer = setTimeout(run, NO_FRAME_MS);
  function run(): void {
    clearTimeout(timer);
    globalThis.cancelAnimationFrame?.(frame);
    callback();
  }
}

/** The page's copy of one store's state. It is always the latest that has arrived; only its listeners are paced. */
export class Mirror {
  readonly listeners: Listeners;
  initialState: unknown;
  /** Nothing, until the first state arrives. */
  #latest: { state: unknown } | undefined;
  #hasNews = false;
  #notificationsThisFrame = 0;
  #firstNotifiedAt = 0;

  constructor(report: Report) {
    this.listeners = new Listeners(report);
  }

  get state(): unknown {
    return this.#latest ? this.#latest.state : this.initialState;
  }

  apply(patch: Patch, { args, errors }: Parcel): void {
    unpackErrors(args, errors);
    this.#latest = { state: applyPatch(this.state, patch, args) };
    this.#hasNews = true;
    this.notify(AT_ONCE);
  }

  /** Whoever awaits a call may look at the page next, so a settled call is worth one more notification. */
  notifyForCall(): void {
    this.notify(AT_ONCE + 1);
  }

  /** Tells the listeners of any news, unless they have been told `limit` times in this frame. Returns whether it did. */
  notify(limit = Infinity): boolean {
    if (!this.#hasNews) return false;
    // A timer may be throttled, or may have gone with a test's fake timers.
    if (Math.abs(Date.now() - this.#firstNotifiedAt) > 2 * NO_FRAME_MS) this.#notificationsThisFrame = 0;
    if (this.#notificationsThisFrame >= limit) return false;
    if (!this.#notificationsThisFrame) {
      this.#firstNotifiedAt = Date.now();
      beforeNextFrame(() => this.#startFrame());
    }
    this.#notificationsThisFrame++;
    this.#hasNews = false;
    this.listeners.notify();
    return true;
  }

  #startFrame(): void {
    this.#notificationsThisFrame = 0;
    this.notify();
  }
}
