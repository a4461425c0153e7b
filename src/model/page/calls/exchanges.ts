import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import { closeResources } from '../../../common/arguments/resources.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { CallClient } from './call-client.js';
import type { Call } from './call.js';
import { Exchange, type Tell } from './exchange.js';

const NO_ARGUMENTS: Snapshot = { args: [], json: true, bytes: 0 };

/** What the exchanges need of their host. */
export interface ExchangeOwner {
  readonly calls: CallClient;
  /** Tells the listeners of all state so far. */
  showState(): void;
  report: Report;
}

/** The exchanges of one session. Each lasts as long as its call. */
export class Exchanges {
  readonly #owner: ExchangeOwner;
  readonly #batch: StepBatch<PageAction>;
  readonly #ofCall = new WeakMap<Call, Exchange>();

  constructor(send: Send<CallMessage>, owner: ExchangeOwner) {
    this.#owner = owner;
    this.#batch = new StepBatch(send);
  }

  /** It may pause after each step. */
  *receive(steps: string | Parcel): Generator<void> {
    this.#owner.showState();
    for (const step of readSteps<WorkerAction>(steps)) {
      const [id, , , resources] = step;
      const call = this.#owner.calls.find(id);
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
      this.#ofCall.set(call, new Exchange(call, this.tellerOf(call.id), this.#owner.report));
    return this.#ofCall.get(call)!;
  }
}
