import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import { closeResources } from '../../../common/arguments/resources.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import type { FrameClock } from '../../../page/add-on.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, type Step, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { Turns } from '../../common/turns.js';
import type { CallClient } from './call-client.js';
import type { Call } from './call.js';
import { Exchange } from './exchange.js';
import { BUDGET_MS } from './frame-budget.js';
import { createReaderTurns } from './reader-turns.js';
import { StepQueue } from './step-queue.js';

const NO_ARGUMENTS: Snapshot = { args: [], json: true, bytes: 0 };

interface ExchangesParts {
  send: Send<CallMessage>;
  report: Report;
  clock: FrameClock;
  calls: CallClient;
  /** A step or a reply was damaged. */
  onError(cause: unknown): void;
  /** Sends the call that a field holds back. */
  beforeRequest(): void;
  /** Tells the listeners of all state so far. */
  showState(): void;
}

/** The worker's last word on a call, or the news that one of its messages could not be read. */
type Ending = [call: number, action: 'reply', packet: unknown] | [call: number, action: 'unreadable'];

type Arrival = Step<WorkerAction> | Ending;

/** All that arrives for the calls of one session. A call ends only after all its steps. */
export class Exchanges {
  readonly #parts: ExchangesParts;
  readonly #batch: StepBatch<PageAction>;
  readonly #readerTurns: Turns;
  readonly #queue: StepQueue<Arrival>;
  readonly #ofCall = new WeakMap<Call, Exchange>();
  /** Whether steps have arrived since the listeners were last told of the state before them. */
  #isStateDue = false;

  constructor(parts: ExchangesParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send);
    this.#readerTurns = createReaderTurns(parts.clock);
    this.#queue = new StepQueue(parts.clock, (arrival) => this.#handle(arrival));
  }

  takeSteps(steps: string | Parcel): void {
    this.#isStateDue = true;
    this.#queue.addSteps(readSteps<WorkerAction>(steps));
  }

  takeReply(call: number, packet: unknown): void {
    this.#queue.addReply([call, 'reply', packet]);
  }

  noteUnreadable(call: number): void {
    this.#queue.addReply([call, 'unreadable']);
  }

  /** Handles all that waits, now. */
  catchUp(): void {
    this.#queue.runFor(Infinity);
  }

  /** Gives up the steps that wait, so their calls stay unanswered. With `mayRun`, they get one frame's time first. */
  end(mayRun: boolean): void {
    if (mayRun) this.#queue.runFor(BUDGET_MS);
    const givenUp = new Set<number>();
    for (const arrival of this.#queue.takeAll()) {
      if (arrival[1] !== 'reply') givenUp.add(arrival[0]);
      else if (!givenUp.has(arrival[0])) this.#handle(arrival);
      closeResources(arrival[3]);
    }
  }

  /** Posts the steps that wait, as a later message must not pass them. */
  flush(): void {
    this.#batch.post();
  }

  #handle(arrival: Arrival): void {
    const { calls, showState, onError } = this.#parts;
    try {
      const [id] = arrival;
      if (arrival[1] === 'reply') return calls.takeReply(id, arrival[2]);
      if (arrival[1] === 'unreadable') {
        this.#tell(id, 'abandon', NO_ARGUMENTS);
        return calls.noteUnreadable(id);
      }
      if (this.#isStateDue) showState();
      this.#isStateDue = false;
      const call = calls.find(id);
      if (call) this.#exchangeOf(call).receive(arrival);
      else closeResources(arrival[3]);
    } catch (cause) {
      onError(cause);
    }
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
