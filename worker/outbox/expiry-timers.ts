import { LONGEST_MS } from '../../src/common/timer.js';
import type { OutgoingRun } from './outgoing-run.js';

/** Times the commands that have an `expiryMs`, while there is no page to do it. */
export class ExpiryTimers {
  readonly #timers = new Map<OutgoingRun, number>();
  readonly #onExpiry: (run: OutgoingRun) => void;

  constructor(onExpiry: (run: OutgoingRun) => void) {
    this.#onExpiry = onExpiry;
  }

  start(run: OutgoingRun): void {
    const expiryMs = run.options?.expiryMs;
    // An AudioWorklet has no timers.
    if (expiryMs === undefined || this.#timers.has(run) || typeof setTimeout === 'undefined') return;
    const delay = run.dispatchedAt + expiryMs - Date.now();
    if (delay > LONGEST_MS) return;
    const timer = setTimeout(() => this.#onExpiry(run), Math.max(0, delay));
    // In Node, a waiting command must not keep the process alive.
    (timer as { unref?(): void }).unref?.();
    this.#timers.set(run, timer);
  }

  stop(run: OutgoingRun): void {
    if (!this.#timers.has(run)) return;
    clearTimeout(this.#timers.get(run));
    this.#timers.delete(run);
  }

  stopAll(): void {
    for (const run of this.#timers.keys()) this.stop(run);
  }
}
