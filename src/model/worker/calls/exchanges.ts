import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import type { KRelayError } from '../../../common/errors/error.js';
import { Pacer } from '../../../common/wire/pacer.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import { Exchange } from './exchange.js';
import type { Outlet, SessionContext } from '../state/outlet.js';

/** The exchanges of one session. Their steps leave in one order, behind the state, and are paced as commands are. */
export class Exchanges {
  readonly #context: SessionContext;
  readonly #outlet: Outlet;
  readonly #open = new Map<number, Exchange>();
  readonly #batch: StepBatch<WorkerAction>;
  readonly #pacer: Pacer;
  #gone: KRelayError | undefined;

  constructor(context: SessionContext, outlet: Outlet) {
    this.#context = context;
    this.#outlet = outlet;
    this.#batch = new StepBatch(
      (message, transfers) => context.send(message, transfers),
      () => outlet.flush(),
    );
    this.#pacer = new Pacer(this.#batch.post);
  }

  open(call: number, subject: Subject): Exchange {
    const exchange = new Exchange(subject, {
      send: (action, copy) => this.#send(call, action, copy),
      report: this.#context.addOn.report,
      onDone: () => this.#open.delete(call),
    });
    this.#open.set(call, exchange);
    if (this.#gone) exchange.stop(this.#gone);
    return exchange;
  }

  /** Posts all state so far, and then the steps that wait. */
  flush(): void {
    if (this.#batch.isEmpty) this.#outlet.flush();
    else this.#batch.post();
  }

  receive(steps: string | Parcel): void {
    for (const [call, action, args] of readSteps<PageAction>(steps))
      this.#open.get(call)?.receive(action, args);
  }

  stop(reason: KRelayError): void {
    this.#gone = reason;
    for (const exchange of this.#open.values()) exchange.stop(reason);
  }

  #send(call: number, action: WorkerAction, copy: Snapshot): boolean {
    const canCross = this.#batch.add(call, action, copy);
    this.#pacer.note(Date.now(), copy.bytes, call, action);
    return canCross;
  }
}
