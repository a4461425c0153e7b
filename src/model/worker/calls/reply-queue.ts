import type { Clock } from '../../../common/clock.js';

interface ReplyQueueParts {
  clock: Clock;
  /** Posts all state. */
  flushState(isWithinApp: boolean): void;
  /** Resolves when the messages that wait for this thread have been handled. */
  letMessagesIn(): Promise<void>;
}

/**
 * Posts each reply behind all state. That means reading every store, so calls that have piled up share one reading: a
 * reply waits for the other calls if it comes sooner after the last reading than that reading took.
 */
export class ReplyQueue {
  readonly #parts: ReplyQueueParts;
  /** For each reply that waits, the function that posts it. */
  readonly #waiting: (() => void)[] = [];
  #last = { endedAt: 0, tookMs: 0 };

  constructor(parts: ReplyQueueParts) {
    this.#parts = parts;
  }

  add(post: () => void): void {
    if (this.#waiting.push(post) > 1) return;
    const { endedAt, tookMs } = this.#last;
    if (Math.abs(this.#parts.clock.elapsed() - endedAt) >= tookMs) return this.flush(false);
    void this.#parts.letMessagesIn().then(() => this.#waiting.length && this.flush(false));
  }

  /** Posts all state, and then the replies that wait. With `isWithinApp`, the app's own code is running. */
  flush(isWithinApp: boolean): void {
    const { clock, flushState } = this.#parts;
    const startedAt = clock.elapsed();
    flushState(isWithinApp);
    const endedAt = clock.elapsed();
    this.#last = { endedAt, tookMs: endedAt - startedAt };
    for (const post of this.#waiting.splice(0)) post();
  }
}
