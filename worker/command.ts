import type { DispatchOptions, DropReason } from '../src/common/dispatcher.js';
import type { InLane } from '../src/common/lanes.js';
import { coalescingKey } from '../src/common/options.js';
import { ActionPriority } from '../src/common/priority.js';
import type { Callback, Slot, Snapshot } from '../src/common/snapshot.js';

/** What sets one command apart from the ordinary. */
export interface Terms extends Pick<DispatchOptions, 'expiryMs' | 'signal' | 'onDrop'> {
  sticky: boolean;
  coalescingKey: string | undefined;
  /** Whether it is meant for one page, and so never moves to another. */
  addressed: boolean;
  callbacks: Map<number, Callback> | undefined;
  slots: Slot[] | undefined;
  transfers: object[] | undefined;
  stack: string | undefined;
}

/** One call, on its way to one page. */
export class Command implements InLane<Command> {
  previous: Command | undefined;
  next: Command | undefined;
  /** Given by the outbox. */
  serial = 0;
  /** The port behind which a page may have it. */
  postedTo: object | undefined;
  /** Why it was dropped, if it was posted and the page has yet to say whether it has it. */
  doubt: DropReason | undefined;
  /** Gone once the outbox no longer keeps the command. */
  args: unknown[] | undefined;
  readonly json: boolean;
  readonly weight: number;
  readonly priority: number;
  readonly terms: Terms | undefined;

  constructor(
    readonly feature: string,
    readonly method: string,
    readonly dispatchedAt: number,
    { args, json, weight, callbacks, slots, transfers }: Snapshot,
    { priority = ActionPriority.NORMAL, sticky = true, coalesce, expiryMs, signal, onDrop }: DispatchOptions,
    addressed: boolean,
    stack: string | undefined,
  ) {
    this.args = args;
    this.json = json;
    this.weight = weight;
    this.priority = priority;
    const key = coalescingKey(method, coalesce);
    if (
      !sticky ||
      addressed ||
      (key ?? expiryMs ?? signal ?? onDrop ?? callbacks ?? transfers ?? stack) !== undefined
    ) {
      const held = callbacks && new Map(callbacks.entries());
      this.terms = {
        sticky,
        coalescingKey: key,
        expiryMs,
        signal,
        onDrop,
        addressed,
        callbacks: held,
        slots,
        transfers,
        stack,
      };
    }
  }
}

/** Whether the worker holds something for the command until it hears of its end. */
export function isTicketed(terms: Terms): boolean {
  return !!(terms.signal ?? terms.onDrop ?? terms.callbacks);
}
