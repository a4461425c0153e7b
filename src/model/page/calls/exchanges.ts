import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import { closeResources } from '../../../common/arguments/resources.js';
import type { Clock } from '../../../common/clock.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { Turns } from '../../common/turns.js';
import type { Call } from './call.js';
import { Exchange } from './exchange.js';
import { createReaderTurns } from './reader-turns.js';

const NO_ARGUMENTS: Snapshot = { args: [], json: true, bytes: 0 };

interface ExchangesParts {
  send: Send<CallMessage>;
  report: Report;
  clock: Clock;
  /** Returns nothing for a call that has finished. */
  findCall(id: number): Call | undefined;
  /** Sends the call that a field holds back. */
  beforeRequest(): void;
  /** Tells the listeners of all state so far. */
  showState(): void;
}

/** The exchanges of one session. Each lasts as long as its call. */
export class Exchanges {
  readonly #parts: ExchangesParts;
  readonly #batch: StepBatch<PageAction>;
  readonly #readerTurns: Turns;
  readonly #ofCall = new WeakMap<Call, Exchange>();

  constructor(parts: ExchangesParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send);
    this.#readerTurns = createReaderTurns(parts.clock);
  }

  /** It may pause after each step. */
  *receive(steps: string | Parcel): Generator<void> {
    this.#parts.showState();
    for (const step of readSteps<WorkerAction>(steps)) {
      const [id, , , resources] = step;
      const call = this.#parts.findCall(id);
      if (call) this.#exchangeOf(call).receive(step);
      else closeResources(resources);
      yield;
    }
  }

  /** Posts the steps that wait, as a later message must not pass them. */
  flush(): void {
    this.#batch.post();
  }

  /** Tells the worker that the page has rejected this call. */
  abandon(id: number): void {
    this.#tell(id, 'abandon', NO_ARGUMENTS);
  }

  #tell(id: number, action: PageAction, copy: Snapshot): boolean {
    if (this.#batch.isEmpty) void Promise.resolve().then(this.#batch.post);
    return this.#batch.add(id, action, copy);
  }

  #exchangeOf(call: Call): Exchange {
    let exchange = this.#ofCall.get(call);
    if (!exchange) {
      const { beforeRequest, report, clock } = this.#parts;
      const tell = (action: PageAction, copy: Snapshot): boolean => this.#tell(call.id, action, copy);
      exchange = new Exchange(call, { tell, beforeRequest, report, clock, readerTurns: this.#readerTurns });
      this.#ofCall.set(call, exchange);
    }
    return exchange;
  }
}
