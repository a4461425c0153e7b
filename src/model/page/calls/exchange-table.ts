import type { Parcel, Snapshot } from '../../../common/arguments/parcel.js';
import { closeResources } from '../../../common/arguments/resources.js';
import { MAX_WAITING_BYTES, tooMany } from '../../../common/bounds.js';
import { isString } from '../../../common/checks/shapes.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import { FRAME_WORK_MS, type FrameClock } from '../../../page/add-on.js';
import { cannotBeRead, copyReason } from '../../common/parcels.js';
import type { CallMessage } from '../../common/protocol.js';
import { type PageAction, readSteps, type Step, StepBatch, type WorkerAction } from '../../common/steps.js';
import type { RowIndex } from '../state/row-index.js';
import type { CallClient } from './call-client.js';
import type { Call } from './call.js';
import { Exchange } from './exchange.js';
import { type Job, StepQueue } from './step-queue.js';

/** What a job takes beside the values of its steps. */
const JOB_BYTES = 300;

interface ExchangeTableParts {
  send: Send<CallMessage>;
  report: Report;
  clock: FrameClock;
  calls: CallClient;
  rows: RowIndex;
  /** A step or a reply was damaged. */
  onError(cause: unknown): void;
  /** Sends the call that a field holds back. */
  beforeRequest(): void;
  /** Tells the listeners of all state so far. */
  showState(): void;
}

type ArrivedStep = Step<WorkerAction | 'unreadable'>;

interface Arrival extends Job {
  readonly isReply?: boolean;
  /** Closes the resources in the job's steps, which will never run. */
  drop?(): void;
}

/** Hands the steps and replies of one session to their calls. A call ends only after all its steps. */
export class ExchangeTable {
  readonly #parts: ExchangeTableParts;
  readonly #batch: StepBatch<PageAction>;
  readonly #queue: StepQueue<Arrival>;
  readonly #ofCall = new WeakMap<Call, Exchange>();
  /** Whether steps have arrived since the listeners were last told of the state before them. */
  #isStateDue = false;

  constructor(parts: ExchangeTableParts) {
    this.#parts = parts;
    this.#batch = new StepBatch(parts.send);
    this.#queue = new StepQueue(parts.clock);
  }

  /** The text of one call's steps is read only in its turn, so that a backlog stays small. */
  takeSteps(steps: string | Parcel, bytes: number, call: number | undefined): void {
    this.#isStateDue = true;
    if (this.#queue.bytes >= MAX_WAITING_BYTES) this.#dropLargestBacklog();
    if (call !== undefined && isString(steps))
      return this.#queue.addSteps([{ ...this.#arrivalOfText(call, steps), bytes: JOB_BYTES + bytes }]);
    const list = readSteps<WorkerAction>(steps);
    const arrivalOf = (step: ArrivedStep): Arrival => ({
      ...this.#once(step[0], () => this.#runStep(step)),
      bytes: JOB_BYTES + Math.round(bytes / list.length),
      drop: () => closeResources(step[3]),
    });
    this.#queue.addSteps(list.map(arrivalOf));
  }

  takeReply(call: number, packet: unknown): void {
    this.#queue.addReply({
      ...this.#once(call, () => this.#parts.calls.takeReply(call, packet)),
      isReply: true,
    });
  }

  /** One of the call's messages could not be read. */
  noteUnreadable(id: number): void {
    const abandon = (): void => {
      const call = this.#parts.calls.find(id);
      if (call) this.#abandon(call);
    };
    this.#queue.addReply(this.#once(id, abandon));
  }

  /** Runs all steps and replies that wait, now. */
  catchUp(): void {
    this.#queue.runFor(Infinity);
  }

  /** Gives up the steps that wait, so their calls stay unanswered. With `mayRun`, the steps get one frame's time first. */
  end(mayRun: boolean): void {
    if (mayRun) this.#queue.runFor(FRAME_WORK_MS);
    const givenUp = new Set<number>();
    for (const arrival of this.#queue.takeAll()) {
      if (!arrival.isReply) givenUp.add(arrival.call);
      else if (!givenUp.has(arrival.call)) arrival.step();
      arrival.drop?.();
    }
  }

  /** Posts the steps that wait, as a later message must not pass them. */
  flush(): void {
    this.#batch.post();
  }

  #dropLargestBacklog(): void {
    const arrivals = this.#queue.takeLargest();
    for (const arrival of arrivals) arrival.drop?.();
    const call = this.#parts.calls.find(arrivals[0]!.call);
    const remedy = 'In the worker, await checkpoint(signal) between them, with a signal from the page.';
    if (call) this.#abandon(call, tooMany('reports of a call', remedy, call.subject));
  }

  #arrivalOfText(call: number, text: string): Job {
    let steps: ArrivedStep[] | undefined;
    return this.#jobOf(call, () => {
      // Each step is let go as it runs. A job that has waited is old to the garbage collector, and would keep all its
      // steps alive.
      steps ??= readSteps<WorkerAction>(text).reverse();
      this.#runStep(steps.pop()!);
      return !steps.length;
    });
  }

  #once(call: number, action: () => void): Job {
    return this.#jobOf(call, () => {
      action();
      return true;
    });
  }

  /** A job that throws has ended. */
  #jobOf(call: number, run: () => boolean): Job {
    const step = (): boolean => {
      try {
        return run();
      } catch (cause) {
        this.#parts.onError(cause);
        return true;
      }
    };
    return { call, bytes: JOB_BYTES, step };
  }

  #runStep(step: ArrivedStep): void {
    if (this.#isStateDue) this.#parts.showState();
    this.#isStateDue = false;
    const call = this.#parts.calls.find(step[0]);
    if (!call) closeResources(step[3]);
    else if (step[1] === 'unreadable') this.#abandon(call, step[2][0]);
    else this.#exchangeOf(call).receive(step as Step<WorkerAction>);
  }

  #abandon(call: Call, reason?: unknown): void {
    const error = reason ?? cannotBeRead(call.subject);
    this.#tell(call.id, 'abandon', copyReason(error));
    call.reject(error);
  }

  #tell(id: number, action: PageAction, copy: Snapshot): boolean {
    if (this.#batch.isEmpty) void Promise.resolve().then(this.#batch.post);
    return this.#batch.add(id, action, copy);
  }

  #exchangeOf(call: Call): Exchange {
    let exchange = this.#ofCall.get(call);
    if (!exchange) {
      const { beforeRequest, rows, report, clock } = this.#parts;
      const tell = (action: PageAction, copy: Snapshot): boolean => this.#tell(call.id, action, copy);
      exchange = new Exchange(call, { tell, beforeRequest, policy: { findRow: rows.find }, report, clock });
      this.#ofCall.set(call, exchange);
    }
    return exchange;
  }
}
