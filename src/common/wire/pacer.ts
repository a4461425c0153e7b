import type { Clock } from '../clock.js';
import { nextTask } from '../timer.js';

/** A series of items, of which the last may wait. */
export interface Paced {
  /** Posts the items that wait, if any. */
  postTail(): void;
  /** The task has ended in which the tail began. */
  noteTaskEnd(): void;
}

/**
 * What all bursts of one worker relay share, be they of commands, of steps or of changes: the time, and the end of a
 * task. Its time stands still during a post, so that no burst takes the work of another for a pause of the app's.
 */
export class Pacer {
  /** How many calls and other requests have come from pages. Each begins all bursts anew. */
  requests = 0;
  /** An AudioWorklet cannot ask for a task, and a worker that has closed itself gets none. */
  hasTasks = typeof setTimeout !== 'undefined';
  readonly #clock: Clock;
  readonly #waiting = new Set<Paced>();
  #postingMs = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The wall clock's time, less all that has gone into posting. */
  appTimeAt(now: number): number {
    return now - this.#postingMs;
  }

  /** Runs `post`, and returns how long it has taken. */
  time(post: () => void, now = this.#clock.now()): number {
    const postingMs = this.#postingMs;
    post();
    const tookMs = this.#clock.now() - now;
    // A post may cause another, whose time is within this one's.
    this.#postingMs = postingMs + tookMs;
    return tookMs;
  }

  /** No number of microtasks says that a task has ended, so the tail waits for the next task. */
  postAfterTask(burst: Paced): void {
    if (!this.#waiting.size) nextTask(() => this.#postTails());
    this.#waiting.add(burst);
  }

  /** Call it just before the worker closes itself. */
  noteClosing(): void {
    this.hasTasks = false;
    this.#postTails();
  }

  #postTails(): void {
    const bursts = [...this.#waiting];
    this.#waiting.clear();
    for (const burst of bursts) burst.noteTaskEnd();
    for (const burst of bursts) burst.postTail();
  }
}
