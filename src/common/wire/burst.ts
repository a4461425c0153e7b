import type { Paced, Pacer } from './pacer.js';

/** The page reads a batch of this size in about a millisecond. */
export const BATCH_BYTES = 128 * 1024;
/** Twice what a coarse clock may show for no time at all. What takes this long has most likely compared a large state. */
export const SLOW_MS = 2;
/** How many items of a burst are each posted at once. */
const ALLOWANCE = 128;
/** The same after a hiccup, and for posts that are slow. */
const SMALL_ALLOWANCE = 16;
/** A gap between two items that ends a burst. */
const PAUSE_MS = 4;
/** In a flood, a gap shorter than this is a hiccup, and most likely the garbage collector's. */
const HICCUP_MS = 25;
/** How often a burst is posted, at least. */
const BATCH_MS = 8;

/** Commands have names. The functions of calls have numbers. */
type Name = string | number;

/**
 * Decides when the items of one source are posted. A worker may block right after any command, so the start of a burst
 * goes at once, and so does the first command of each method: a prompt after a flood of lines. The rest goes in
 * batches, and the tail when the worker yields. Nothing here waits for the page. All times are the pacer's.
 */
export class Burst implements Paced {
  readonly #pacer: Pacer;
  readonly #post: () => void;
  /** The methods that this burst has had, by feature. */
  readonly #methods = new Map<Name, Set<Name>>();
  #lastFeature: Name | undefined;
  #lastMethod: Name | undefined;
  #allowance = ALLOWANCE;
  #slowAllowance = SMALL_ALLOWANCE;
  #bytes = 0;
  #notedAt = 0;
  #postedAt = 0;
  #lastPostMs = 0;
  #requestsSeen = 0;
  #hasTail = false;
  /** The first tail after a pause goes in a microtask. A plain loop has ended by then, and the next task may block. */
  #isFirstTail = true;

  constructor(pacer: Pacer, post: () => void) {
    this.#pacer = pacer;
    this.#post = post;
  }

  /** Call it for each new item. */
  note(now: number, bytes: number, feature: Name, method: Name): void {
    const time = this.#pacer.appTimeAt(now);
    const gap = Math.abs(time - this.#notedAt);
    this.#notedAt = time;
    if (gap >= PAUSE_MS) {
      this.#notePause(gap);
      return this.#postNow(now);
    }
    if (this.#requestsSeen !== this.#pacer.requests) this.#beginAnew();
    this.#bytes += bytes;
    this.#allowance--;
    if (this.#noteMethod(feature, method) || this.#isDue(time - this.#postedAt)) this.#postNow(now);
    else this.postSoon();
  }

  /** Posts when the worker yields. */
  postSoon(): void {
    if (this.#hasTail) return;
    this.#hasTail = true;
    const { hasTasks } = this.#pacer;
    if (this.#isFirstTail || !hasTasks) void Promise.resolve().then(() => this.#endPlainLoop());
    if (hasTasks) this.#pacer.postAfterTask(this);
    this.#isFirstTail = false;
  }

  postTail(): void {
    if (this.#hasTail) this.#postNow();
  }

  noteTaskEnd(): void {
    this.#forgetMethods();
  }

  #endPlainLoop(): void {
    this.#beginAnew();
    this.postTail();
  }

  /** Once the slow posts have used up their allowance, the app gets as much time as the last post has taken. */
  #isDue(sincePostMs: number): boolean {
    if (this.#bytes >= BATCH_BYTES) return true;
    if (this.#slowAllowance <= 0 && sincePostMs < this.#lastPostMs) return false;
    return this.#allowance >= 0 || sincePostMs >= BATCH_MS;
  }

  #notePause(gap: number): void {
    const isHiccup = gap < HICCUP_MS;
    if (!isHiccup) this.#slowAllowance = SMALL_ALLOWANCE;
    if (isHiccup && this.#allowance < 0) {
      this.#allowance = SMALL_ALLOWANCE;
    } else {
      this.#beginAnew();
      this.#isFirstTail = true;
    }
  }

  #beginAnew(): void {
    this.#requestsSeen = this.#pacer.requests;
    this.#allowance = ALLOWANCE;
    this.#forgetMethods();
  }

  #forgetMethods(): void {
    if (this.#slowAllowance <= 0) return;
    this.#lastFeature = undefined;
    if (this.#methods.size) this.#methods.clear();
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

  #postNow(now?: number): void {
    this.#bytes = 0;
    this.#hasTail = false;
    this.#postedAt = this.#notedAt;
    this.#lastPostMs = this.#pacer.time(this.#post, now);
    if (this.#lastPostMs >= SLOW_MS) this.#slowAllowance--;
  }
}
