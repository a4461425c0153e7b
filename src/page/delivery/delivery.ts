import { Heap } from '../../common/collections/heap.js';
import type { Monitor } from '../diagnostics/monitor.js';
import type { Cancel, FrameClock } from '../clock.js';
import { FRAME_WORK_MS, type FrameBudget, frameBudgetOf } from '../frame-budget.js';
import { CommandQueue } from '../queue/command-queue.js';
import { rankToRun } from '../queue/feature-order.js';
import type { FeatureQueue } from '../queue/feature-queue.js';
import type { WaitingRun } from '../queue/waiting-run.js';
import type { CurrentOptions } from '../relay-options.js';
import { Housekeeping } from './housekeeping.js';
import { Invoker } from './invoke.js';
import { readAhead } from './read-ahead.js';
import { Stopwatch } from './stopwatch.js';

/** An add-on's last chance to act before a frame's commands. If it returns a promise, they wait for that. */
export type Gate = () => Promise<unknown> | undefined;

interface Flush {
  /** The last command that it waits for. */
  lastId: number;
  resolve(): void;
}

/** Decides when commands run: at once, or in frames. It asks for frames only while something can run. */
export class Delivery {
  readonly queue: CommandQueue;
  readonly gates = new Set<Gate>();
  readonly #options: CurrentOptions;
  readonly #clock: FrameClock;
  readonly #budget: FrameBudget;
  readonly #monitor: Monitor;
  readonly #invoker: Invoker;
  readonly #housekeeping: Housekeeping;
  /** Features that a handler dispatched to while they had nothing waiting. They run right after it. */
  #followUps: Heap<FeatureQueue> | undefined;
  /** In order of their last id. */
  readonly #flushes: Flush[] = [];
  #stopFrames: Cancel | undefined;
  /** Set while a frame's commands wait at the gates. It resolves when they have run. */
  #gatedFrame: Promise<void> | undefined;

  constructor(options: CurrentOptions, clock: FrameClock, monitor: Monitor) {
    this.#options = options;
    this.#clock = clock;
    this.#budget = frameBudgetOf(clock);
    this.#monitor = monitor;
    this.#invoker = new Invoker(monitor);
    this.queue = new CommandQueue(options, clock, monitor, () => this.schedule());
    this.#housekeeping = new Housekeeping(this.queue, options, clock, () => this.schedule());
  }

  /** Takes a command that was dispatched on the page. */
  dispatch(run: WaitingRun): void {
    this.#monitor.emitEach('dispatch', run, 0, 1);
    const feature = this.queue.features.find(run.feature);
    const impl = feature && this.queue.features.refresh(feature);
    const isNext = impl && !feature.size && !run.options?.signal?.aborted;
    if (isNext && !this.#invoker.isBusy) {
      this.#invoker.invoke(impl, run, 0, feature.counts);
      if (this.#followUps) this.#drain(this.#followUps);
      return;
    }
    this.queue.admit(run);
    if (feature && (isNext || this.#followUps?.has(feature))) {
      this.#followUps ??= new Heap();
      rankToRun(this.#followUps, feature);
    }
    this.schedule();
  }

  flush(): Promise<void> {
    // What is pending may belong to fake timers that a test has since removed, and would then never come.
    if (!this.#flushes.length) this.cancelPending();
    this.queue.features.refreshDormant();
    return new Promise((resolve) => this.afterCommands(resolve));
  }

  /** Calls `resolve` once each command so far has run, was dropped or waits for an implementation. */
  afterCommands(resolve: () => void): void {
    this.#flushes.push({ lastId: this.queue.lastId, resolve });
    this.schedule();
  }

  /** Runs the commands that can run by now, behind the gates, and waits for no frame. */
  async runWithoutFrames(): Promise<void> {
    const { lastId, features } = this.queue;
    while (features.order.runnable.first && features.order.findOldestDueId() <= lastId) {
      if (!this.#gatedFrame) this.#onFrame();
      await this.#gatedFrame;
    }
  }

  /** Asks for frames and the timer, or gives them up, and resolves flushes. Call it after any change to the queue. */
  schedule(): void {
    const { order } = this.queue.features;
    if (!order.runnable.first) {
      this.queue.noteDrained();
      this.#budget.backlogs.delete(this);
    }
    if (order.runnable.first && !this.#gatedFrame) this.#startFrames();
    else this.#cancelFrames();
    this.#housekeeping.schedule();
    if (!this.#flushes.length) return;
    const oldestDueId = order.findOldestDueId();
    while (this.#flushes[0] && this.#flushes[0].lastId < oldestDueId) this.#flushes.shift()!.resolve();
  }

  /** Gives up the frame and the timer. The next `schedule` asks for them anew. */
  cancelPending(): void {
    this.#cancelFrames();
    this.#housekeeping.cancel();
  }

  #startFrames(): void {
    this.#stopFrames ??= this.#clock.frames(
      () => this.#onFrame(),
      (hasTime) => readAhead(this.queue.features.order.runnable.items(), hasTime),
    );
  }

  #cancelFrames(): void {
    this.#stopFrames?.();
    this.#stopFrames = undefined;
  }

  #onFrame(): void {
    const { runnable } = this.queue.features.order;
    const { lastId } = this.queue;
    const waits = [...this.gates].flatMap((gate) => gate() ?? []);
    if (!waits.length) return this.#drain(runnable);
    this.#gatedFrame = Promise.all(waits).then(() => {
      this.#gatedFrame = undefined;
      this.#drain(runnable, lastId);
    });
    this.schedule();
  }

  /**
   * Runs the commands of the features in `line`, in order, until the budget is spent: always at least one. A worker's
   * command after `lastGatedId` has not passed the gates, and waits for the next frame.
   */
  #drain(line: Heap<FeatureQueue>, lastGatedId = Infinity): void {
    const { queue } = this;
    const budgetMs = this.#findBudgetMs();
    const stopwatch = new Stopwatch(this.#clock);
    for (let feature = line.first; feature; feature = line.first) {
      const impl = queue.features.refresh(feature);
      const run = feature.runs.first;
      if (run?.source && run.idAt(run.cursor) > lastGatedId) break;
      if (impl && run) this.#runNext(impl, feature, run, stopwatch.now);
      // The queue keeps only its own line in order.
      if (line !== queue.features.order.runnable) rankToRun(line, feature);
      if (!impl || !run || stopwatch.read() < budgetMs) continue;
      this.#budget.backlogs.add(this);
      break;
    }
    this.#followUps = undefined;
    this.schedule();
  }

  /** An app that asks for more than the whole page's budget gets it. */
  #findBudgetMs(): number {
    const { frameBudgetMs } = this.#options;
    return frameBudgetMs > FRAME_WORK_MS
      ? frameBudgetMs
      : Math.min(frameBudgetMs, this.#budget.shareOf(this));
  }

  #runNext(impl: object, feature: FeatureQueue, run: WaitingRun, now: number): void {
    if (this.queue.expiryOf(run) <= now) return this.queue.drop(run, 'expired');
    this.#invoker.invoke(impl, run, this.queue.take(feature, run, 1), feature.counts);
    if (!run.size) run.forgetParsed();
  }
}
