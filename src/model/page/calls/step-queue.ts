import type { Cancel } from '../../../common/timer.js';
import { type FrameBudget, frameBudgetOf, type FrameClock } from '../../../page/add-on.js';
import { Fifo } from '../../common/fifo.js';

/** A backlog that outlasts this many frames is no hiccup. */
const FRAMES_IN_ORDER = 2;

/** Some steps of one call, or its reply. */
export interface Job {
  readonly call: number;
  /** The rough size of what it holds. */
  readonly bytes: number;
  /** Runs the next step, and returns whether that step was the last. A step must not throw. */
  step(): boolean;
}

/**
 * Runs the steps and replies of one session, within the page's budget. While the page keeps up, they run in the order
 * of their arrival. Once it is behind, the calls take turns, so a backlog delays only its own call.
 */
export class StepQueue<Queued extends Job> {
  /** The size of all jobs that wait. */
  bytes = 0;
  readonly #clock: FrameClock;
  readonly #budget: FrameBudget;
  readonly #inOrder = new Fifo<Queued>();
  /** While the page is behind, the jobs that wait, by call. */
  readonly #byCall = new Map<number, Fifo<Queued>>();
  /** The calls in `#byCall`, in the order of their turns. Finding the first key of a `Map` is slow after many deletions. */
  readonly #turns = new Fifo<number>();
  #backlog: { frames: number; cancel: Cancel } | undefined;
  #isRunning = false;

  constructor(clock: FrameClock) {
    this.#clock = clock;
    this.#budget = frameBudgetOf(clock);
  }

  addSteps(jobs: Queued[]): void {
    for (const job of jobs) this.#add(job);
    if (!this.#backlog) this.#budget.runNow((budgetMs) => this.runFor(budgetMs));
  }

  /** A reply costs little, so it waits only for the steps that have to come before it. */
  addReply(reply: Queued): void {
    const waits = this.#byCall.size ? this.#byCall.has(reply.call) : !this.#inOrder.isEmpty;
    if (waits) this.#add(reply);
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
    else this.#startBacklog();
  }

  /** Empties the queue, and returns the jobs that waited. The jobs of one call are in order. */
  takeAll(): Queued[] {
    const jobs = [this.#inOrder, ...this.#byCall.values()].flatMap((fifo) => fifo.takeAll());
    this.#byCall.clear();
    this.#turns.takeAll();
    this.bytes = 0;
    this.#endBacklog();
    return jobs;
  }

  /** Takes out all jobs of the call whose jobs are the largest together. */
  takeLargest(): Queued[] {
    const jobs = this.takeAll();
    const sizes = new Map<number, number>();
    for (const { call, bytes } of jobs) sizes.set(call, (sizes.get(call) ?? 0) + bytes);
    const [largest] = [...sizes].reduce((most, each) => (each[1] > most[1] ? each : most));
    for (const job of jobs) if (job.call !== largest) this.#add(job);
    if (!this.#isEmpty) this.#startBacklog();
    return jobs.filter(({ call }) => call === largest);
  }

  get #isEmpty(): boolean {
    return this.#inOrder.isEmpty && !this.#byCall.size;
  }

  #add(job: Queued): void {
    this.bytes += job.bytes;
    (this.#byCall.size ? this.#fifoOfCall(job) : this.#inOrder).push(job);
  }

  #fifoOfCall({ call }: Queued): Fifo<Queued> {
    if (!this.#byCall.has(call)) {
      this.#byCall.set(call, new Fifo());
      this.#turns.push(call);
    }
    return this.#byCall.get(call)!;
  }

  #runStep(): void {
    const call = this.#turns.first;
    const fifo = call === undefined ? this.#inOrder : this.#byCall.get(call)!;
    const job = fifo.first!;
    if (job.step() && fifo.shift()) this.bytes -= job.bytes;
    // The step may have emptied the queue.
    if (call === undefined || this.#byCall.get(call) !== fifo) return;
    this.#turns.shift();
    if (fifo.isEmpty) this.#byCall.delete(call);
    else this.#turns.push(call);
  }

  #onFrame(): void {
    if (++this.#backlog!.frames >= FRAMES_IN_ORDER) {
      for (const job of this.#inOrder.takeAll()) this.#fifoOfCall(job).push(job);
    }
    this.#budget.runInFrame(this, (budgetMs) => this.runFor(budgetMs));
  }

  #startBacklog(): void {
    this.#backlog ??= { frames: 0, cancel: this.#clock.frames(() => this.#onFrame()) };
    this.#budget.backlogs.add(this);
  }

  #endBacklog(): void {
    this.#backlog?.cancel();
    this.#backlog = undefined;
    this.#budget.backlogs.delete(this);
  }
}
