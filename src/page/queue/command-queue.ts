import { closeResources } from '../../common/arguments/resources.js';
import { Heap } from '../../common/collections/heap.js';
import { SignalWatch } from '../../common/collections/signal-watch.js';
import type { DropReason } from '../../common/contract/dispatcher.js';
import { KRelayError } from '../../common/errors/error.js';
import type { Loss } from '../../common/wire/protocol.js';
import type { Monitor } from '../diagnostics/monitor.js';
import type { FrameClock } from '../clock.js';
import type { CurrentOptions } from '../relay-options.js';
import type { FeatureQueue } from './feature-queue.js';
import { Features } from './features.js';
import type { WaitingRun } from './waiting-run.js';

function countDrops({ counts }: FeatureQueue, reason: DropReason, count: number): void {
  counts.dropped += count;
  if (reason === 'expired') counts.expired += count;
}

/**
 * The waiting commands of every feature: what may join, and what is dropped. Any drop calls the app, which may
 * call back in. So the state is whole before each one, and loops read it afresh after.
 */
export class CommandQueue {
  readonly features: Features;
  /** How many commands wait in all. */
  size = 0;
  lastId = 0;
  readonly #options: CurrentOptions;
  readonly #clock: FrameClock;
  readonly #monitor: Monitor;
  readonly #byExpiry = new Heap<WaitingRun>();
  readonly #signals: SignalWatch<WaitingRun>;
  #backlogReported = false;

  constructor(options: CurrentOptions, clock: FrameClock, monitor: Monitor, onAbort: () => void) {
    this.features = new Features(clock);
    this.#options = options;
    this.#clock = clock;
    this.#monitor = monitor;
    this.#signals = new SignalWatch((runs) => {
      for (const run of runs) this.drop(run, 'aborted');
      onAbort();
    });
  }

  expiryOf(run: WaitingRun): number {
    return run.dispatchedAt + (run.options?.expiryMs ?? this.#options.actionExpiryMs);
  }

  /** Takes a run in, then drops whatever has to go because of it. With a `refusal`, that is the run itself. */
  admit(run: WaitingRun, refusal?: DropReason): void {
    const { sticky = true, signal, coalescingKey } = run.options ?? {};
    const feature = this.features.open(run.feature);
    feature.runs.add(run);
    feature.size += run.size;
    this.size += run.size;
    this.#byExpiry.place(run, this.expiryOf(run));
    // A handled feature is looked at again before its next command runs, which is soon enough for a sticky one.
    if (feature.state !== 'handled' || !sticky) this.features.refresh(feature);
    this.features.update(feature);

    const isHandled = feature.state === 'handled';
    if (signal?.aborted) refusal ??= 'aborted';
    if (!sticky && !isHandled) refusal ??= 'unhandled';
    if (refusal) return this.drop(run, refusal);
    if (!sticky) feature.fleeting.add(run);
    if (signal) this.#signals.add(signal, run);
    if (coalescingKey !== undefined) {
      const replaced = feature.coalescing.get(coalescingKey);
      feature.coalescing.set(coalescingKey, run);
      if (replaced) this.drop(replaced, 'coalesced');
    }
    if (!isHandled) this.#markWaiting(feature, run);
    this.#enforceBounds(feature);
  }

  /** Takes the oldest `count` commands out of a run, and returns the index of the first. */
  take(feature: FeatureQueue, run: WaitingRun, count: number): number {
    run.cursor += count;
    feature.size -= count;
    this.size -= count;
    if (!run.size) this.#remove(feature, run);
    if (feature.size) this.features.order.advance(feature);
    else this.features.update(feature);
    return run.cursor - count;
  }

  drop(run: WaitingRun, reason: DropReason, limit = Infinity): void {
    const count = Math.min(limit, run.size);
    if (!count) return;
    const feature = this.features.find(run.feature)!;
    countDrops(feature, reason, count);
    const from = this.take(feature, run, count);
    this.#monitor.emitEach('drop', run, from, count, { reason, count: 1 });
    closeResources(run.options?.resources);
    run.options?.onEnd?.(reason);
  }

  /** Drops all of a feature's commands, or those that `matches` picks. */
  dropAll(feature: FeatureQueue, reason: DropReason, matches?: (run: WaitingRun) => boolean): void {
    for (const run of feature.runs.all()) {
      if (!matches || matches(run)) this.drop(run, reason);
    }
  }

  /** Counts what a worker has dropped itself. */
  countLoss({ feature: name, method, priority, reason, count }: Loss): void {
    const feature = this.features.open(name);
    countDrops(feature, reason, count);
    this.features.update(feature);
    const id = ++this.lastId;
    this.#monitor.emit({ type: 'drop', id, feature: name, method, priority, waitedMs: 0, reason, count });
  }

  /** Drops what has expired, for as long as `goesOn`. Returns whether it finished. */
  dropExpired(goesOn = (): boolean => true): boolean {
    const now = this.#clock.now();
    for (let run = this.#byExpiry.first; run && this.expiryOf(run) <= now; run = this.#byExpiry.first) {
      if (!goesOn()) return false;
      this.drop(run, 'expired');
    }
    return true;
  }

  /**
   * Makes leaving features absent, and drops what they may then not keep, for as long as `goesOn`. Returns whether
   * it finished. Call it in a task of its own.
   */
  settleDepartures(goesOn: () => boolean): boolean {
    for (const feature of this.features.leaving) {
      const staysAway = (): boolean => !this.features.refresh(feature) && feature.state === 'leaving';
      while (staysAway() && (feature.fleeting.size || feature.size > this.#options.maxQueueSize)) {
        if (!goesOn()) return false;
        const [fleeting] = feature.fleeting;
        if (fleeting) this.drop(fleeting, 'unhandled');
        else this.#evictFrom(feature);
      }
      if (feature.state !== 'leaving') continue;
      this.features.markAbsent(feature);
      for (const run of feature.runs.all()) this.#markWaiting(feature, run);
    }
    return true;
  }

  /** Applies changed options to what already waits. */
  applyLimits(): void {
    const features = this.features.all();
    for (const run of features.flatMap(({ runs }) => runs.all()))
      this.#byExpiry.place(run, this.expiryOf(run));
    for (const feature of features) this.#enforceBounds(feature);
  }

  /** Once nothing is left that can run, a full backlog is news again. */
  noteDrained(): void {
    if (this.size < this.#options.maxBacklog) this.#backlogReported = false;
  }

  #remove(feature: FeatureQueue, run: WaitingRun): void {
    feature.runs.remove(run);
    this.#byExpiry.delete(run);
    if (!run.options) return;
    const { signal, coalescingKey } = run.options;
    feature.fleeting.delete(run);
    if (signal) this.#signals.delete(signal, run);
    if (coalescingKey !== undefined && feature.coalescing.get(coalescingKey) === run) {
      feature.coalescing.delete(coalescingKey);
    }
  }

  #enforceBounds(feature: FeatureQueue): void {
    const options = this.#options;
    const isOverfull = (): boolean => feature.state === 'absent' && feature.size > options.maxQueueSize;
    const isOverBacklog = (): boolean => this.size > options.maxBacklog;
    const isOver = (): boolean => isOverfull() || isOverBacklog();
    if (!isOver()) return;
    // What has expired must not cost a live command its place.
    this.dropExpired(isOver);
    while (isOverfull()) this.#evictFrom(feature);
    while (isOverBacklog()) this.#evictFromBacklog();
  }

  #evictFrom(feature: FeatureQueue): void {
    this.drop(feature.runs.victim!, 'overflow', feature.size - this.#options.maxQueueSize);
  }

  #evictFromBacklog(): void {
    this.drop(this.features.order.findVictim()!.runs.victim!, 'overflow', 1);
    if (this.#backlogReported) return;
    this.#backlogReported = true;
    const message =
      'More than maxBacklog commands wait, so some are dropped. Await flush(), or coalesce them.';
    this.#monitor.report(new KRelayError('backlog-full', message));
  }

  #markWaiting({ name, counts, registry }: FeatureQueue, run: WaitingRun): void {
    if (run.waited || !run.size) return;
    run.waited = true;
    counts.queued += run.size;
    if (registry.collected && registry.isEmpty) {
      registry.collected = false;
      console.warn(
        `[krelay] The implementation of ${name} was garbage-collected, so its commands wait. ` +
          'Register it with an owner or a signal, or keep the Registration.',
      );
    }
    this.#monitor.emitEach('queue', run, run.cursor, run.size);
  }
}
