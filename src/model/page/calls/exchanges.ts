import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import { closeResources } from '../../../common/arguments/resources.js';
import type { Clock } from '../../../common/clock.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { Call } from './call.js';
import { Exchange, type Tell } from './exchange.js';

const NO_ARGUMENTS: Snapshot = { args: [], json: true, bytes: 0 };

interface ExchangesParts {
  send: Send<CallMessage>;
  report: Report;
  clock: Clock;
  /** Returns nothing for a call that has finished. */
  findCall(id: number): Call | undefined;
  /** Tells the listeners of all state so far. */
  showState(): void;
}

/** The exchanges of one session. Each lasts as long as its call. */
export class Exchanges {
  readonly #parts: ExchangesParts;
  readonly #batch: StepBatch<PageAction>;
  readonly #ofCall = new WeakMap<Call, Exchange>();

  constructor(parts: ExchangesParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send);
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

  /** Returns what sends the steps of that call. It keeps nothing of the call alive. */
  tellerOf(id: number): Tell {
    return (action, copy = NO_ARGUMENTS) => {
      if (this.#batch.isEmpty) void Promise.resolve().then(this.#batch.post);
      return this.#batch.add(id, action, copy);
    };
  }

  #exchangeOf(call: Call): Exchange {
    if (!this.#ofCall.has(call))
      this.#ofCall.set(
        call,
        new Exchange(call, this.tellerOf(call.id), this.#parts.report, this.#parts.clock),
      );
    return this.#ofCall.get(call)!;
  }
}
