import type { OwnObjects, Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import type { Clock } from '../../../common/clock.js';
import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { Burst } from '../../../common/wire/burst.js';
import type { Send } from '../../../common/wire/channel.js';
import type { Pacer } from '../../../common/wire/pacer.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { Backpressure } from './backpressure.js';
import { Exchange } from './exchange.js';
import type { CallSignals } from './page-signals.js';

interface ExchangeTableParts {
  send: Send<CallMessage>;
  report: Report;
  clock: Clock;
  pacer: Pacer;
  ownObjects: OwnObjects;
  backpressure: Backpressure;
  /** Posts what has to come before a batch of steps: all state, and the earlier replies. */
  beforePost(): void;
}

/** The exchanges of one session. The table sends their steps in batches, as commands are sent, and any changed state first. */
export class ExchangeTable {
  readonly #parts: ExchangeTableParts;
  readonly #open = new Map<number, Exchange>();
  readonly #batch: StepBatch<WorkerAction>;
  readonly #burst: Burst;
  /** How many of the reads that came in the page's last message have no answer yet. */
  #unansweredReads = 0;
  #gone: KRelayError | undefined;

  constructor(parts: ExchangeTableParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send, parts.beforePost);
    this.#burst = new Burst(parts.pacer, this.#batch.post);
  }

  open(call: number, subject: Subject, signals: CallSignals): Exchange {
    const exchange = new Exchange(subject, signals, {
      send: (action, copy) => this.#send(call, subject, action, copy),
      backpressure: this.#parts.backpressure,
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

  /** Takes out the steps that wait. Returns the function that posts them, which must run behind their state. */
  take(): () => void {
    return this.#batch.take();
  }

  receive(steps: string | Parcel): void {
    const list = readSteps<PageAction>(steps, this.#parts.ownObjects);
    if (list.some(([, action]) => action !== 'reached')) this.#parts.pacer.requests++;
    this.#unansweredReads = list.filter(([, action]) => action === 'next').length;
    for (const [call, action, args] of list) this.#open.get(call)?.receive(action, args);
  }

  stop(reason: KRelayError): void {
    this.#gone = reason;
    for (const exchange of this.#open.values()) exchange.stop(reason);
  }

  #send(call: number, { method }: Subject, action: WorkerAction, copy: Snapshot): boolean {
    const canCross = this.#batch.add(call, action, copy);
    // The answers to reads that have travelled together travel together too.
    const isAnswer = action === 'yielded' || action === 'done' || action === 'threw';
    if (isAnswer && --this.#unansweredReads > 0) this.#burst.postSoon();
    else this.#burst.note(this.#parts.clock.now(), copy.bytes, method, action);
    return canCross;
  }
}
