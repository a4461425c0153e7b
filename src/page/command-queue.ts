import type { DropReason } from '../common/dispatcher.js';
import { KRelayError } from '../common/error.js';
import { SignalWatch } from '../common/signal-watch.js';
import { FeatureQueue } from './feature-queue.js';
import type { Host } from './host.js';
import type { Monitor } from './monitor.js';
import type { CurrentOptions } from './relay-options.js';
import type { Run } from './run.js';

/**
 * The waiting commands of every feature: what may join, and what is dropped. Any drop calls the app, which may
 * call back in, so state is whole before each one and loops read it afresh after.
 */
export class CommandQueue {
  readonly features = new Map<string, FeatureQueue>();
  /** The features that have commands waiting. */
  readonly waiting = new Set<FeatureQueue>();
  size = 0;
  lastId = 0;
  /** Changes whenever something but delivery itself may have changed which command is next. */
  revision = 0;
  readonly #options: CurrentOptions;
  readonly #host: Host;
  readonly #monitor: Monitor;
  readonly #signals: SignalWatch<Run>;
  #backlogReported = false;

  constructor(options: CurrentOptions, host: Host, monitor: Monitor, onAbort: () => void) {
    this.#options = options;
    this.#host = host;
    this.#monitor = monitor;
    this.#signals = new SignalWatch((runs) => {
      for (const run of runs) this.drop(run, 'aborted');
      onAbort();
    });
  }

  of(name: string): FeatureQueue {
    let queue = this.features.get(name);
    if (!queue) this.features.set(name, (queue = new FeatureQueue(name)));
    return queue;
  }

  /** The implementation that would get the feature's commands at this instant. */
  handlerOf(queue: FeatureQueue): object | undefined {
    const impl = queue.holdsWhenHidden && this.#host.isHidden() ? undefined : queue.registry.find();
    if (impl) queue.unbounded = true;
    return impl;
  }

  expiryOf(run: Run): number {
    return run.dispatchedAt + (run.terms?.expiryMs ?? this.#options.actionExpiryMs);
  }

  /** Takes a run in, then drops whatever has to go because of it. With a `refusal`, that is the run itself. */
  admit(run: Run, refusal?: DropReason): void {
    const { queue, terms } = run;
    const handled = this.handlerOf(queue);
    queue.runs.add(run);
    queue.size += run.size;
    this.size += run.size;
    this.waiting.add(queue);
    this.revision++;
    queue.nextExpiry = Math.min(queue.nextExpiry, this.expiryOf(run));
    if (terms?.signal?.aborted) refusal ??= 'aborted';
    if (terms?.sticky === false && !handled) refusal ??= 'unhandled';
    if (refusal) return this.drop(run, refusal);

    if (terms?.signal) this.#signals.add(terms.signal, run);
    if (terms?.coalescingKey) {
      const replaced = queue.coalescing.get(terms.coalescingKey);
      queue.coalescing.set(terms.coalescingKey, run);
      if (replaced) this.drop(replaced, 'coalesced');
    }
    if (!handled) this.#markWaiting(run);
    this.enforceBounds(queue);
  }

  /** Takes the oldest `count` commands out of a run, and returns where they began. */
  take(run: Run, count: number): number {
    const { queue, terms } = run;
    run.cursor += count;
    queue.size -= count;
    this.size -= count;
    if (!run.size) {
      queue.runs.remove(run);
      if (terms?.signal) this.#signals.delete(terms.signal, run);
      if (queue.coalescing.get(terms?.coalescingKey as string) === run)
        queue.coalescing.delete(terms!.coalescingKey!);
      if (!queue.size) this.waiting.delete(queue);
    }
    return run.cursor - count;
  }

  drop(run: Run, reason: DropReason, limit = Infinity): void {
    const count = Math.min(limit, run.size);
    if (!count) return;
    const from = this.take(run, count);
    this.revision++;
    run.queue.counts.dropped += count;
    if (reason === 'expired') run.queue.counts.expired += count;
    this.#monitor.emitEach('drop', run, from, count, { reason, count: 1 });
    run.terms?.onEnd?.(reason);
  }

  /** Drops all of a feature's commands, or those that `matches` picks. */
  dropAll(queue: FeatureQueue, reason: DropReason, matches?: (run: Run) => boolean): void {
    for (const run of queue.runs.all()) if (!matches || matches(run)) this.drop(run, reason);
  }

  dropExpired(): void {
    const now = this.#host.now();
    for (const queue of this.waiting) {
      if (queue.nextExpiry > now) continue;
      queue.nextExpiry = Infinity;
      this.dropAll(queue, 'expired', (run) => {
        const expiry = this.expiryOf(run);
        if (expiry > now) queue.nextExpiry = Math.min(queue.nextExpiry, expiry);
        return expiry <= now;
      });
    }
  }

  /** Brings back `maxQueueSize` for features whose implementation has left. Call it in a task of its own. */
  noteDepartures(): void {
    for (const queue of this.features.values()) {
      if (!queue.unbounded || this.handlerOf(queue)) continue;
      queue.unbounded = false;
      this.dropAll(queue, 'unhandled', (run) => run.terms?.sticky === false);
      this.enforceBounds(queue);
      for (const run of queue.runs.all()) this.#markWaiting(run);
    }
  }

  enforceBounds(queue: FeatureQueue): void {
    const options = this.#options;
    const excess = (): number => (queue.unbounded ? 0 : queue.size - options.maxQueueSize);
    // What has expired must not cost a live command its place.
    if (excess() > 0 || this.size > options.maxBacklog) this.dropExpired();
    while (excess() > 0) this.drop(queue.runs.victim!, 'overflow', excess());
    while (this.size > options.maxBacklog) this.#evictFromBacklog();
  }

  /** Once nothing is left that can run, a full backlog is news again. */
  noteDrained(): void {
    if (this.size < this.#options.maxBacklog) this.#backlogReported = false;
  }

  #evictFromBacklog(): void {
    let victim: Run | undefined;
    for (const queue of this.waiting) {
      const run = queue.runs.victim!;
      if (!victim || (run.priority - victim.priority || run.id - victim.id) < 0) victim = run;
    }
    this.drop(victim!, 'overflow', 1);
    if (this.#backlogReported) return;
    this.#backlogReported = true;
    const message =
      'More than maxBacklog commands wait, so some are dropped. Await flush(), or coalesce them.';
    this.#monitor.report(new KRelayError('backlog-full', message));
  }

  #markWaiting(run: Run): void {
    const { queue } = run;
    if (run.waited || !run.size) return;
    run.waited = true;
    queue.counts.queued += run.size;
    if (queue.registry.collected && queue.registry.isEmpty) {
      queue.registry.collected = false;
      console.warn(
        `[krelay] The implementation of ${queue.name} was garbage-collected, so its commands wait. ` +
          'Register it with an owner or a signal, or keep the Registration.',
      );
    }
    this.#monitor.emitEach('queue', run, run.cursor, run.size);
  }
}
