import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import type { Clock } from '../../../common/clock.js';
import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import { Pacer } from '../../../common/wire/pacer.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import { Exchange, type Urgency } from './exchange.js';
import type { CallSignals } from './page-signals.js';

interface ExchangeTableParts {
  send: Send<CallMessage>;
  report: Report;
  clock: Clock;
  /** Posts what has to come before a batch of steps: all state, and the earlier replies. */
  beforePost(): void;
}

/** The exchanges of one session. The table sends their steps in batches, as commands are sent, and any changed state first. */
export class ExchangeTable {
  readonly #parts: ExchangeTableParts;
  readonly #open = new Map<number, Exchange>();
  readonly #batch: StepBatch<WorkerAction>;
  readonly #pacer: Pacer;
  #gone: KRelayError | undefined;

  constructor(parts: ExchangeTableParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send, parts.beforePost);
    this.#pacer = new Pacer(this.#batch.post, parts.clock);
  }

  open(call: number, subject: Subject, signals: CallSignals): Exchange {
    const exchange = new Exchange(subject, signals, {
      send: (action, copy, urgency) => this.#send(call, action, copy, urgency),
      report: this.#parts.report,
      clock: this.#parts.clock,
      onDone: () => this.#open.delete(call),
    });
    this.#open.set(call, exchange);
    if (this.#gone) exchange.stop(this.#gone);
    return exchange;
  }

  /** Posts the steps that wait, behind their state. */
  flush(): void {
    this.#batch.post();
  }

  receive(steps: string | Parcel): void {
    for (const [call, action, args] of readSteps<PageAction>(steps))
      this.#open.get(call)?.receive(action, args);
  }

  stop(reason: KRelayError): void {
    this.#gone = reason;
    for (const exchange of this.#open.values()) exchange.stop(reason);
  }

  #send(call: number, action: WorkerAction, copy: Snapshot, urgency: Urgency): boolean {
    const canCross = this.#batch.add(call, action, copy);
    if (urgency === 'paced') this.#pacer.note(this.#parts.clock.now(), copy.bytes, call, action);
    else this.#pacer.postSoon();
    return canCross;
  }
}
