import type { DispatchOptions } from '../src/common/dispatcher.js';
import { coalescingKey } from '../src/common/options.js';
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

/** Returns nothing for an ordinary command. */
export function termsOf(
  method: string,
  { callbacks, slots, transfers }: Snapshot,
  { sticky = true, coalesce, expiryMs, signal, onDrop }: DispatchOptions,
  addressed: boolean,
  stack: string | undefined,
): Terms | undefined {
  const key = coalescingKey(method, coalesce);
  const special = key ?? expiryMs ?? signal ?? onDrop ?? callbacks ?? transfers ?? stack;
  if (sticky && !addressed && special === undefined) return;
  const held = callbacks && new Map(callbacks.entries());
  return {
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

/** Whether the worker holds something for the command until it hears of its end. */
export function isTicketed(terms: Terms): boolean {
  return !!(terms.signal ?? terms.onDrop ?? terms.callbacks);
}
