import type { Clock } from '../clock.js';

/** The page reads a batch of this size in about a millisecond. */
export const BATCH_BYTES = 128 * 1024;
/** How many items of a burst are each posted at once. */
const ALLOWANCE = 128;
/** A gap between two items that ends a burst. */
const PAUSE_MS = 4;
/** In a flood, a gap shorter than this is most likely the garbage collector's, and earns a smaller allowance. */
const HICCUP_MS = 25;
const HICCUP_ALLOWANCE = 16;
/** How often a burst is posted, at least. */
const BATCH_MS = 8;
/** A loop that awaits promises which are already settled is still one burst. */
const QUIET_MICROTASKS = 8;

/** Commands have names. The functions of calls have numbers. */
type Name = string | number;

/**
 * Decides when to post. A worker may block right after any command, so the start of a burst goes at once, and so
 * does the first command of each method: a prompt after a flood of lines. The rest goes in batches, and the tail
 * when the worker yields. Nothing here waits for the page.
 */
export class Pacer {
  readonly #post: () => void;
  readonly #clock: Clock;
  /** The methods that this burst has had, by feature. */
  readonly #methods = new Map<Name, Set<Name>>();
  #lastFeature: Name | undefined;
  #lastMethod: Name | undefined;
  #allowance = ALLOWANCE;
  #bytes = 0;
  #notedAt = 0;
  #postedAt = 0;
  /** Counts down the microtasks in which nothing was noted. It is 0 outside a burst. */
  #quiet = 0;

  constructor(post: () => void, clock: Clock) {
    this.#clock = clock;
    this.#post = post;
  }

  /** Call it for each new command. */
  note(now: number, bytes: number, feature: Name, method: Name): void {
    const gap = Math.abs(now - this.#notedAt);
    if (gap >= PAUSE_MS) {
      const isHiccup = this.#allowance < 0 && gap < HICCUP_MS;
      if (isHiccup) this.#allowance = HICCUP_ALLOWANCE;
      else this.#endBurst();
      // One command after a pause is no burst yet, so it need not pay for watching the end of one.
      return this.#postNow();
    }
    this.#notedAt = now;
    this.#bytes += bytes;
    this.#allowance--;
    const isDue = this.#allowance >= 0 || this.#bytes >= BATCH_BYTES || now - this.#postedAt >= BATCH_MS;
    if (this.#noteMethod(feature, method) || isDue) this.#postNow();
    this.postSoon();
  }

  /** Posts when the worker yields. It waits in microtasks, which unlike a timer still run if the worker closes itself. */
  postSoon(): void {
    const isWaiting = this.#quiet > 0;
    this.#quiet = QUIET_MICROTASKS;
    if (!isWaiting) void this.#postWhenQuiet();
  }

  /** Returns whether the method is new to this burst. A burst over very many features is batched all the same. */
  #noteMethod(feature: Name, method: Name): boolean {
    if (feature === this.#lastFeature && method === this.#lastMethod) return false;
    this.#lastFeature = feature;
    this.#lastMethod = method;
    const methods = this.#methods.get(feature) ?? new Set();
    if (methods.has(method) || this.#methods.size >= ALLOWANCE) return false;
    this.#methods.set(feature, methods.add(method));
    return true;
  }

  #postNow(): void {
    this.#bytes = 0;
    this.#post();
    // Posting wakes the page, which may take this thread's core for a while. That is no pause of the app's.
    this.#postedAt = this.#clock.now();
    this.#notedAt = this.#postedAt;
  }

  async #postWhenQuiet(): Promise<void> {
    while (this.#quiet > 0) {
      await Promise.resolve();
      this.#quiet--;
    }
    this.#endBurst();
    this.#post();
  }

  #endBurst(): void {
    this.#allowance = ALLOWANCE;
    this.#bytes = 0;
    this.#lastFeature = undefined;
    if (this.#methods.size) this.#methods.clear();
  }
}
