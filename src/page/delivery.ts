import { CommandQueue } from './command-queue.js';
import type { FeatureQueue } from './feature-queue.js';
import type { Cancel, Host } from './host.js';
import { invoke } from './invoke.js';
import type { Monitor } from './monitor.js';
import { readAhead } from './read-ahead.js';
import type { CurrentOptions } from './relay-options.js';
import type { Run } from './run.js';
import { Stopwatch } from './stopwatch.js';
import { TurnOrder } from './turn-order.js';

/** No event tells that a node is back in the document, least of all in a shadow root, so we look. */
const RETURN_CHECK_MS = 100;
const EXPIRY_CHECK_MS = 500;

/** Decides when commands run: at once or in frames. It holds a frame or a timer only while something waits. */
export class Delivery {
  readonly queue: CommandQueue;
  readonly #options: CurrentOptions;
  readonly #host: Host;
  readonly #monitor: Monitor;
  /** Features that a handler dispatched to while they had nothing waiting. */
  readonly #followUps = new Set<FeatureQueue>();
  #flushes: [lastId: number, resolve: () => void][] = [];
  #inHandler = false;
  #stopFrames: Cancel | undefined;
  #stopTimer: Cancel | undefined;
  #timerDelay = Infinity;

  constructor(options: CurrentOptions, host: Host, monitor: Monitor) {
    this.#options = options;
    this.#host = host;
    this.#monitor = monitor;
    this.queue = new CommandQueue(options, host, monitor, () => this.review());
  }

  /** Takes a command that was dispatched on the page. */
  dispatch(run: Run): void {
    const { queue } = run;
    this.#monitor.emitEach('dispatch', run, 0, 1);
    const impl = !queue.size && !run.terms?.signal?.aborted && this.queue.handlerOf(queue);
    if (impl && !this.#inHandler) {
      this.#invoke(impl, run, 0);
      if (!this.#followUps.size) return;
      this.#drain(this.#followUps);
    } else {
      if (impl) this.#followUps.add(queue);
      this.queue.admit(run);
      this.review();
    }
  }

  flush(): Promise<void> {
    return new Promise((resolve) => {
      this.#flushes.push([this.queue.lastId, resolve]);
      this.review();
    });
  }

  /** Trimming waits for the end of the task: StrictMode unregisters and registers again within one. */
  noteDeparture(): void {
    this.#wakeWithin(0);
    this.review();
  }

  /** Asks for, or gives up, frames and the timer, and resolves flushes. Call it after any change. */
  review(): void {
    let runnable = false;
    let oldestDue = Infinity;
    let delay = Infinity;
    for (const queue of this.queue.waiting) {
      if (this.queue.handlerOf(queue)) runnable = true;
      else if (queue.unbounded) delay = 0;
      else if (!queue.registry.isEmpty) delay = Math.min(delay, RETURN_CHECK_MS);
      delay = Math.min(delay, EXPIRY_CHECK_MS);
      // A flush also outlasts a remount: until the task ends, the implementation has not left for good.
      if (!queue.unbounded || !this.#flushes.length) continue;
      for (const run of queue.runs.heads()) oldestDue = Math.min(oldestDue, run.id);
    }

    if (runnable) {
      this.#stopFrames ??= this.#host.frames(
        () => this.#drain(this.queue.waiting),
        (hasTime) => readAhead(this.queue.waiting, hasTime),
      );
    } else {
      this.#stopFrames = void this.#stopFrames?.();
      this.queue.noteDrained();
    }
    if (delay < Infinity) this.#wakeWithin(delay);
    else if (this.#timerDelay) this.#cancelTimer();
    // Flushes are in order of their last id.
    while (this.#flushes.length && this.#flushes[0]![0] < oldestDue) this.#flushes.shift()![1]();
  }

  #wakeWithin(delay: number): void {
    if (delay >= this.#timerDelay) return;
    this.#cancelTimer();
    this.#timerDelay = delay;
    this.#stopTimer = this.#host.timer(() => {
      this.#cancelTimer();
      this.queue.noteDepartures();
      this.queue.dropExpired();
      this.review();
    }, delay);
  }

  #cancelTimer(): void {
    this.#stopTimer = void this.#stopTimer?.();
    this.#timerDelay = Infinity;
  }

  /** Runs the waiting commands of `queues`, in order, until the budget is spent: always at least one. */
  #drain(queues: Set<FeatureQueue>): void {
    const commands = this.queue;
    const stopwatch = new Stopwatch(this.#host);
    let revision = -1;
    let order!: TurnOrder;
    for (;;) {
      if (revision !== commands.revision) order = new TurnOrder(queues);
      revision = commands.revision;
      const queue = order.current;
      if (!queue) break;
      const run = queue.runs.first!;
      const impl = commands.handlerOf(queue);
      if (!impl) {
        order.skip();
      } else if (commands.expiryOf(run) <= stopwatch.now) {
        commands.drop(run, 'expired');
      } else {
        this.#invoke(impl, run, commands.take(run, 1));
        if (!run.size) run.forgetParsed();
        order.advance();
        if (stopwatch.read() >= this.#options.frameBudgetMs) break;
      }
    }
    this.#followUps.clear();
    this.review();
  }

  #invoke(impl: object, run: Run, index: number): void {
    this.#inHandler = true;
    invoke(impl, run, index, this.#monitor);
    this.#inHandler = false;
  }
}
