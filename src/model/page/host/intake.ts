import type { Cancel } from '../../../common/timer.js';
import type { FrameClock } from '../../../page/add-on.js';
import { BUDGET_MS } from '../calls/frame-budget.js';

/** Handles a worker's messages in order. A large state is built over several frames, and later messages wait for it. */
export class Intake {
  /** Set while messages wait. It resolves when those that have come by then are handled. */
  backlog: Promise<void> | undefined;
  protected readonly clock: FrameClock;
  readonly #onError: (cause: unknown) => void;
  readonly #jobs: Iterator<void>[] = [];
  #isRunning = false;
  #endBacklog: Cancel | undefined;

  /** A job that throws has ended. */
  constructor(clock: FrameClock, onError: (cause: unknown) => void) {
    this.clock = clock;
    this.#onError = onError;
  }

  /** The job may pause at each of its `yield`s. */
  add(job: Iterator<void>, budgetMs = BUDGET_MS): void {
    this.#jobs.push(job);
    if (!this.backlog) this.#run(budgetMs);
  }

  /** Handles all that waits, now. */
  finish(): void {
    this.#run(Infinity);
  }

  #run(budgetMs: number): void {
    // A job calls the app, which may close the host.
    if (this.#isRunning) return;
    this.#isRunning = true;
    const end = this.clock.elapsed() + budgetMs;
    try {
      for (let job = this.#jobs[0]; job; job = this.#jobs[0]) {
        if (this.#step(job)) this.#jobs.shift();
        else if (this.clock.elapsed() >= end) return this.#startBacklog();
      }
    } finally {
      this.#isRunning = false;
    }
    this.#endBacklog?.();
  }

  /** Returns whether the job has ended. */
  #step(job: Iterator<void>): boolean {
    try {
      return !!job.next().done;
    } catch (cause) {
      this.#onError(cause);
      return true;
    }
  }

  #startBacklog(): void {
    this.backlog ??= new Promise((resolve) => {
      const stopFrames = this.clock.frames(() => this.#run(BUDGET_MS));
      this.#endBacklog = () => {
        this.backlog = undefined;
        this.#endBacklog = undefined;
        stopFrames();
        resolve();
      };
    });
  }
}

/** For jobs that may come in a flood. Those that follow each other share one budget, which time without a job earns back. */
export class FloodIntake extends Intake {
  /** When the time spent so far will have been earned. */
  #earnedAt = 0;

  override add(job: Iterator<void>): void {
    const start = this.clock.elapsed();
    const owedMs = Math.min(Math.max(0, this.#earnedAt - start), BUDGET_MS);
    super.add(job, BUDGET_MS - owedMs);
    const end = this.clock.elapsed();
    this.#earnedAt = end + owedMs + (end - start);
  }
}
