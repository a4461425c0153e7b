import { SignalWatch } from '../../../common/collections/signal-watch.js';
import { type Deferred, deferred } from '../../../common/deferred.js';
import type { CallSignals } from './page-signals.js';

/** How much of the page's time the uses of one call may wait for. In frames, that is about 100 ms. */
const BACKLOG_MS = 60;
/** The allowance before the page has said what a use costs. */
const FIRST_USES = 16;
/** A coarse clock may have measured nothing, so the allowance grows in steps. */
const MAX_GROWTH = 8;
/** The largest allowance, which bounds the memory of uses that cost next to nothing. */
const MAX_USES = 32_768;

/** For each signal of a page, the backpressure of the call with that signal which has last used a function. */
export const backpressureOf = /* @__PURE__ */ new WeakMap<object, Backpressure>();

const waiters = /* @__PURE__ */ new SignalWatch<() => void>((all) => all.forEach((wake) => wake()));

/** Resolves with `promise`, or as soon as the signal aborts. */
async function untilAborted(promise: Promise<void>, signal: AbortSignal): Promise<void> {
  const woken = deferred();
  waiters.add(signal, woken.resolve);
  await Promise.race([promise, woken.promise]);
  waiters.delete(signal, woken.resolve);
}

/**
 * Keeps one call from running far ahead of its functions. After so many uses it sends a mark, and waits until the page
 * has reached the mark. The page says what those uses cost. The time until then would also count a page that is merely slow.
 */
export class Backpressure {
  readonly #sendMark: () => void;
  #allowance = FIRST_USES;
  /** The uses since the last mark. */
  #uses = 0;
  #mark: { uses: number; reached: Deferred } | undefined;

  constructor(sendMark: () => void) {
    this.#sendMark = sendMark;
  }

  noteUse(signals: CallSignals): void {
    this.#uses++;
    for (const signal of signals) if (signal) backpressureOf.set(signal, this);
  }

  /** Returns a promise if the call has to wait for its page. An abort of the signal ends that wait. */
  wait(signal: AbortSignal): Promise<void> | undefined {
    if (signal.aborted) return undefined;
    if (!this.#mark && this.#uses >= this.#allowance) {
      this.#mark = { uses: this.#uses, reached: deferred() };
      this.#uses = 0;
      this.#sendMark();
    }
    return this.#mark && untilAborted(this.#mark.reached.promise, signal);
  }

  /** `costMs` is what the uses since the mark before have cost the page. */
  noteReached(costMs: number): void {
    if (!this.#mark) return;
    const { uses } = this.#mark;
    const affordable = Math.ceil((uses * BACKLOG_MS) / Math.max(costMs, BACKLOG_MS / MAX_GROWTH));
    this.#allowance = Math.min(affordable, MAX_USES);
    this.#release();
  }

  /** The call has settled, or has lost its page. Nothing waits from now on. */
  end(): void {
    this.#allowance = Infinity;
    this.#release();
  }

  #release(): void {
    this.#mark?.reached.resolve();
    this.#mark = undefined;
  }
}
