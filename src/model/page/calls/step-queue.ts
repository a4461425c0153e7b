import type { Cancel } from '../../../common/timer.js';
import type { FrameClock } from '../../../page/add-on.js';
import { Line } from '../../common/line.js';
import { BUDGET_MS } from './frame-budget.js';

/** A backlog that outlasts this many frames is no hiccup. */
const FRAMES_IN_ORDER = 2;

/** Some steps of one call, or its reply. */
export interface Job {
  readonly call: number;
  /** Runs the next step, and returns whether that was the last. It must not throw. */
  step(): boolean;
}

/**
 * Runs the steps and replies of one session, within the page's budget. While the page keeps up, they run in the order
 * of their arrival. Once it is behind, the calls take turns, so a backlog delays only its own call.
 */
export class StepQueue<Queued extends Job> {
  readonly #clock: FrameClock;
  readonly #inOrder = new Line<Queued>();
  /** While the page is behind, what waits for each call. The call whose turn is next comes first. */
  readonly #lanes = new Map<number, Line<Queued>>();
  #backlog: { frames: number; cancel: Cancel } | undefined;
  #isRunning = false;
  /** Steps that follow each other share one budget. Time without a step earns back what they have spent. */
  #spent = { ms: 0, at: 0 };

  constructor(clock: FrameClock) {
    this.#clock = clock;
  }

  addSteps(jobs: Queued[]): void {
    for (const job of jobs) this.#lineOf(job).push(job);
    if (this.#backlog) return;
    const start = this.#clock.elapsed();
    // A test's fake clock may have gone back.
    const idleMs = Math.abs(start - this.#spent.at);
    const owedMs = Math.min(Math.max(0, this.#spent.ms - idleMs), BUDGET_MS);
    this.runFor(BUDGET_MS - owedMs);
    const end = this.#clock.elapsed();
    this.#spent = { ms: owedMs + (end - start), at: end };
  }

  /** A reply costs little, so it waits only for the steps that have to come before it. */
  addReply(reply: Queued): void {
    const waits = this.#lanes.size ? this.#lanes.has(reply.call) : !this.#inOrder.isEmpty;
    if (waits) this.#lineOf(reply).push(reply);
    else reply.step();
  }

  /** Runs at least one step, if any waits. What is left goes on in frames. */
  runFor(budgetMs: number): void {
    // A step calls the app, which may close the host.
    if (this.#isRunning) return;
    this.#isRunning = true;
    const end = this.#clock.elapsed() + budgetMs;
    let hasTime = true;
    while (hasTime && !this.#isEmpty) {
      this.#runStep();
      hasTime = this.#clock.elapsed() < end;
    }
    this.#isRunning = false;
    // Steps may come one at a time. Once the time is spent, the next waits for a frame too.
    if (hasTime) this.#endBacklog();
    else this.#backlog ??= { frames: 0, cancel: this.#clock.frames(() => this.#onFrame()) };
  }

  /** Empties the queue, and returns what waited. The jobs of one call are in order. */
  takeAll(): Queued[] {
    const jobs = [this.#inOrder, ...this.#lanes.values()].flatMap((line) => line.takeAll());
    this.#lanes.clear();
    this.#endBacklog();
    return jobs;
  }

  get #isEmpty(): boolean {
    return this.#inOrder.isEmpty && !this.#lanes.size;
  }

  #lineOf(job: Queued): Line<Queued> {
    return this.#lanes.size ? this.#laneOf(job) : this.#inOrder;
  }

  #laneOf({ call }: Queued): Line<Queued> {
    if (!this.#lanes.has(call)) this.#lanes.set(call, new Line());
    return this.#lanes.get(call)!;
  }

  #runStep(): void {
    const lanes = this.#lanes;
    const line = lanes.size ? lanes.values().next().value! : this.#inOrder;
    const job = line.first!;
    if (job.step()) line.shift();
    if (line === this.#inOrder) return;
    if (line.isEmpty || lanes.size > 1) lanes.delete(job.call);
    if (!line.isEmpty) lanes.set(job.call, line);
  }

  #onFrame(): void {
    if (++this.#backlog!.frames >= FRAMES_IN_ORDER) {
      for (const job of this.#inOrder.takeAll()) this.#laneOf(job).push(job);
    }
    this.runFor(BUDGET_MS);
  }

  #endBacklog(): void {
    this.#backlog?.cancel();
    this.#backlog = undefined;
  }
}
