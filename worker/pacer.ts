import { BATCH_WEIGHT } from './batch.js';

/** How many commands in a row are each posted at once. */
const ALLOWANCE = 16;
/** A gap between two commands that ends a burst. */
const PAUSE_MS = 4;
/** How often a burst is posted, at least. */
const BATCH_MS = 8;
/** A loop that awaits promises which are already settled is still one burst. */
const QUIET_MICROTASKS = 8;

/**
 * Decides when to post. A worker may block right after any command, so the first ones of a burst go at once.
 * The rest go in batches, and the tail when the worker yields. Nothing here waits for the page.
 */
export class Pacer {
  readonly #post: () => void;
  #allowance = ALLOWANCE;
  #weight = 0;
  #notedAt = 0;
  #postedAt = 0;
  /** Counts down the microtasks with no command. It is 0 while the worker is not in a burst. */
  #quiet = 0;

  constructor(post: () => void) {
    this.#post = post;
  }

  /** Call it for each new command. */
  note(now: number, weight: number): void {
    if (Math.abs(now - this.#notedAt) >= PAUSE_MS) this.#allowance = ALLOWANCE;
    this.#notedAt = now;
    this.#weight += weight;
    if (this.#allowance-- > 0 || this.#weight >= BATCH_WEIGHT || now - this.#postedAt >= BATCH_MS) {
      this.#weight = 0;
      this.#post();
      // Posting wakes the page, which may take this thread's core for a while. That is no pause of the app's.
      this.#notedAt = this.#postedAt = Date.now();
    }
    this.postSoon();
  }

  // Microtasks, not a timer: they still run if the worker closes itself.
  postSoon(): void {
    const idle = !this.#quiet;
    this.#quiet = QUIET_MICROTASKS;
    if (idle) void this.#postWhenQuiet();
  }

  async #postWhenQuiet(): Promise<void> {
    do await Promise.resolve();
    while (--this.#quiet);
    this.#allowance = ALLOWANCE;
    this.#weight = 0;
    this.#post();
  }
}
