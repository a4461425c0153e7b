import { MAX_WAITING } from '../../../common/bounds.js';
import type { Cancel } from '../../../common/timer.js';
import { type FrameBudget, frameBudgetOf, type FrameClock } from '../../../page/add-on.js';
import { Fifo } from '../../common/fifo.js';

/**
 * Handles a host's messages in order, through all its sessions. A large state is built over several frames, and
 * later messages wait for it.
 */
export class Intake {
  /** Set while messages wait. The promise resolves when no message waits any more. */
  backlog: Promise<void> | undefined;
  readonly #clock: FrameClock;
  readonly #budget: FrameBudget;
  readonly #jobs = new Fifo<Iterator<void>>();
  #current: Iterator<void> | undefined;
  #isRunning = false;
  #endBacklog: Cancel | undefined;

  constructor(clock: FrameClock) {
    this.#clock = clock;
    this.#budget = frameBudgetOf(clock);
  }

  /** The job may pause at each of its `yield`s. The job must not throw. */
  add(job: Iterator<void>): void {
    this.#jobs.push(job);
    if (!this.backlog) this.#budget.runNow(this.#run);
    else if (this.#jobs.size > MAX_WAITING) this.finish();
  }

  /** Handles all messages that wait, now. */
  finish(): void {
    this.#run(Infinity);
  }

  /** Gives up all messages that wait. */
  clear(): void {
    this.#jobs.takeAll();
    this.#current = undefined;
    this.#endBacklog?.();
  }

  readonly #run = (budgetMs: number): void => {
    // A job calls the app, which may close the host.
    if (this.#isRunning) return;
    this.#isRunning = true;
    const end = this.#clock.elapsed() + budgetMs;
    try {
      while ((this.#current ??= this.#jobs.shift())) {
        if (this.#current.next().done) this.#current = undefined;
        const hasMore = this.#current || !this.#jobs.isEmpty;
        if (hasMore && this.#clock.elapsed() >= end) return this.#startBacklog();
      }
    } finally {
      this.#isRunning = false;
    }
    this.#endBacklog?.();
  };

  #startBacklog(): void {
    this.backlog ??= new Promise((resolve) => {
      const stopFrames = this.#clock.frames(() => this.#budget.runInFrame(this, this.#run));
      this.#budget.backlogs.add(this);
      this.#endBacklog = () => {
        this.backlog = undefined;
        this.#endBacklog = undefined;
        this.#budget.backlogs.delete(this);
        stopFrames();
        resolve();
      };
    });
  }
}

/** A job of one step. */
export function once(action: () => void): Iterator<void> {
  return { next: () => ({ done: true, value: action() }) };
}
