import { parcelOf } from '../../../common/arguments/parcel.js';
import type { Clock } from '../../../common/clock.js';
import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import type { Pacer } from '../../../common/wire/pacer.js';
import { packReason } from '../../common/parcels.js';
import { type SessionMessage, type Target, transfersOf } from '../../common/protocol.js';
import type { OutgoingSlice } from './encode.js';
import { FlowControl } from './flow-control.js';
import type { DiffBudget } from './diff-budget.js';
import type { SentRecord } from './record.js';

interface OutletParts {
  send: Send<SessionMessage>;
  report: Report;
  clock: Clock;
  pacer: Pacer;
  budget: DiffBudget;
}

interface Syncable {
  /** Sends what has changed. */
  sync(isWithinApp: boolean): void;
  /** Sends what has changed, unless there is reason to wait. */
  offer(): void;
}

/** The way out for all state of one session. */
export class Outlet {
  readonly flow: FlowControl;
  readonly pacer: Pacer;
  readonly budget: DiffBudget;
  readonly senders = new Set<Syncable>();
  /** The senders whose store has told of a change. */
  readonly pending = new Set<Syncable>();
  /** The record of each sender, by id. */
  readonly records = new Map<string, SentRecord>();
  readonly #parts: OutletParts;

  constructor(parts: OutletParts) {
    this.#parts = parts;
    this.pacer = parts.pacer;
    this.budget = parts.budget;
    this.flow = new FlowControl(parts.clock);
  }

  /**
   * Call it before a reply, a step or a command. It reads every store, however far behind the page is, as a store may
   * change before it tells. With `isWithinApp`, the app's own code is running.
   */
  flushAll(isWithinApp: boolean): void {
    for (const sender of this.senders) sender.sync(isWithinApp);
  }

  /** Posts state ahead of news of an instance. It skips each store that has told of no change. */
  flushTold(isWithinApp: boolean): void {
    for (const sender of [...this.pending]) sender.sync(isWithinApp);
  }

  noteTaken(count: number): void {
    this.flow.noteTaken(count);
    for (const sender of [...this.pending]) sender.offer();
  }

  /** Returns whether all slices could be posted. */
  post(target: Target, slices: OutgoingSlice[]): boolean {
    return slices.every(({ leaves, ...rest }) => {
      const slice = { ...rest, leaves: parcelOf(leaves) };
      const count = this.flow.noteSent();
      const isPosted = this.#parts.send({ kind: 'state', target, count, slice }, transfersOf(leaves));
      if (!isPosted) this.flow.noteUnsent();
      return isPosted;
    });
  }

  /** Tells both threads that a state cannot be sent. */
  report(target: Target, error: KRelayError): void {
    this.#parts.send({ kind: 'state-failed', target, parcel: packReason(error) });
    this.#parts.report(error);
  }
}
