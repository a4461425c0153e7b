import type { KRelayError } from '../../common/errors/error.js';
import { type Report, reporter } from '../../common/errors/reporting.js';
import { Listeners } from '../../common/state/listeners.js';
import type { RelayEvent } from '../api.js';
import type { FrameClock } from '../clock.js';
import type { CurrentOptions } from '../relay-options.js';
import type { WaitingRun } from '../queue/waiting-run.js';

type CommandEvent = Extract<RelayEvent, { id: number }>;

/** Tells the app what happens: events to its listeners and the debug log, errors to `onError`. */
export class Monitor {
  readonly report: Report;
  readonly listeners: Listeners<RelayEvent>;
  /** While the listeners hear of a worker's command, where that has come from. */
  source: WaitingRun['source'];
  readonly #options: CurrentOptions;
  readonly #clock: FrameClock;

  constructor(options: CurrentOptions, clock: FrameClock) {
    this.#options = options;
    this.#clock = clock;
    this.report = reporter(options);
    this.listeners = new Listeners(this.report);
  }

  emit(event: RelayEvent): void {
    if (this.#options.debugMode) console.log('[krelay]', event.type, event);
    this.listeners.notify(event);
  }

  /** An event for each of `count` commands of a run. They are built only if someone will see them. */
  emitEach(
    type: CommandEvent['type'],
    run: WaitingRun,
    from: number,
    count: number,
    details?: { error: KRelayError } | { reason: string; count: 1 },
  ): void {
    if (!this.listeners.size && !this.#options.debugMode) return;
    const waitedMs = Math.max(0, this.#clock.now() - run.dispatchedAt);
    const outer = this.source;
    this.source = run.source;
    for (let index = from; index < from + count; index++) {
      this.emit({
        type,
        id: run.idAt(index),
        feature: run.feature,
        method: run.signatureAt(index).method,
        args: run.argsAt(index),
        priority: run.priority,
        waitedMs,
        ...details,
      } as CommandEvent);
    }
    this.source = outer;
  }
}
