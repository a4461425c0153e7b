import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import type { Clock } from '../../../common/clock.js';
import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import { nextRealTask } from '../../../common/timer.js';
import type { Send } from '../../../common/wire/channel.js';
import { Pacer } from '../../../common/wire/pacer.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { Outlet } from '../state/outlet.js';
import { Exchange, type Urgency } from './exchange.js';
import type { ReadAhead } from './read-ahead.js';
import type { Served } from './view-model.js';

interface ExchangesParts {
  send: Send<CallMessage>;
  report: Report;
  clock: Clock;
  outlet: Pick<Outlet, 'flushAll' | 'flushChanged'>;
}

/** The exchanges of one session. It sends their steps in batches, as commands are sent, and any changed state first. */
export class Exchanges {
  readonly #parts: ExchangesParts;
  readonly #open = new Map<number, Exchange>();
  readonly #quickStreams = new Set<ReadAhead>();
  readonly #batch: StepBatch<WorkerAction>;
  readonly #pacer: Pacer;
  #gone: KRelayError | undefined;
  #awaitsTask = false;
  /** Whether the batch has a step that the app's own code has made. */
  #hasPacedStep = false;
  /** Each sends the state of an instance that has a step in the batch. */
  readonly #owners = new Set<() => void>();

  constructor(parts: ExchangesParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send, () => this.#flushState());
    this.#pacer = new Pacer(this.#batch.post, parts.clock);
  }

  open(call: number, subject: Subject, { sendOwnState }: Served): Exchange {
    const exchange = new Exchange(subject, {
      send: (action, copy, urgency) => {
        if (sendOwnState) this.#owners.add(sendOwnState);
        return this.#send(call, action, copy, urgency);
      },
      postSoon: () => this.#pacer.postSoon(),
      report: this.#parts.report,
      clock: this.#parts.clock,
      quickStreams: this.#quickStreams,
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
    this.#hasPacedStep = urgency === 'paced' || (this.#hasPacedStep && !this.#batch.isEmpty);
    const canCross = this.#batch.add(call, action, copy);
    if (urgency === 'paced') this.#pacer.note(this.#parts.clock.now(), copy.bytes, call, action);
    else if (urgency === 'soon') this.#pacer.postSoon();
    else this.#postInNextTask();
    return canCross;
  }

  #flushState(): void {
    const { outlet } = this.#parts;
    if (this.#hasPacedStep) {
      outlet.flushAll();
    } else {
      for (const sendOwnState of this.#owners) sendOwnState();
      outlet.flushChanged(true);
    }
    this.#owners.clear();
  }

  #postInNextTask(): void {
    if (this.#awaitsTask) return;
    this.#awaitsTask = true;
    nextRealTask(() => {
      this.#awaitsTask = false;
      this.#batch.post();
    });
  }
}
