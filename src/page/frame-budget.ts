import type { Clock } from '../common/clock.js';

/** How long the page may work on all that its workers have sent, before it gets a frame. */
export const FRAME_WORK_MS = 12;

/** It may go on for `budgetMs`, and does one step even if that is none. */
type Work = (budgetMs: number) => void;

/** The time that one page has for commands, states and steps, of all its relays and hosts together. */
export class FrameBudget {
  /** The queues that have run out of time. Each gets an equal share of a frame. */
  readonly backlogs = new Set<object>();
  readonly #clock: Clock;
  /** What has been spent between frames. Time without such work earns it back. */
  #owed = { ms: 0, at: 0 };
  /** Set while work runs. The work of one queue may fill another, and both then end in time. */
  #deadline: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The share of this frame for one queue. What was spent since the last frame counts as one more queue, at most. */
  shareOf(queue: object): number {
    const queues = this.backlogs.size + (this.backlogs.has(queue) ? 0 : 1);
    const leftMs = FRAME_WORK_MS - this.#owedMsAt(this.#clock.elapsed());
    return Math.max(leftMs / queues, FRAME_WORK_MS / (queues + 1));
  }

  runInFrame(queue: object, work: Work): void {
    this.#run(this.#clock.elapsed(), this.shareOf(queue), work);
  }

  /** For what has just arrived, and need not wait for a frame. */
  runNow(work: Work): void {
    const start = this.#clock.elapsed();
    if (this.#deadline !== undefined) return work(this.#deadline - start);
    const owedMs = this.#owedMsAt(start);
    this.#run(start, FRAME_WORK_MS / (this.backlogs.size + 1) - owedMs, work);
    const end = this.#clock.elapsed();
    this.#owed = { ms: owedMs + (end - start), at: end };
  }

  #owedMsAt(time: number): number {
    // A test's fake clock may have gone back.
    const idleMs = Math.abs(time - this.#owed.at);
    return Math.min(Math.max(0, this.#owed.ms - idleMs), FRAME_WORK_MS);
  }

  #run(start: number, budgetMs: number, work: Work): void {
    this.#deadline = start + budgetMs;
    try {
      work(budgetMs);
    } finally {
      this.#deadline = undefined;
    }
  }
}

const budgets = /* @__PURE__ */ new WeakMap<Clock, FrameBudget>();

/** A page has one clock, and so one budget. */
export function frameBudgetOf(clock: Clock): FrameBudget {
  if (!budgets.has(clock)) budgets.set(clock, new FrameBudget(clock));
  return budgets.get(clock)!;
}
