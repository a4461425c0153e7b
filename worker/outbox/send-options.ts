import type { Callback, Snapshot } from '../../src/common/arguments/parcel.js';
import { declaredArguments } from '../../src/common/arguments/stubs.js';
import type { DispatchOptions } from '../../src/common/contract/dispatcher.js';
import { coalescingKey } from '../../src/common/contract/option-rules.js';
import type { WireOptions } from '../../src/common/wire/protocol.js';

/** What sets one command apart from the ordinary. */
export interface SendOptions extends Pick<DispatchOptions, 'expiryMs' | 'signal' | 'onDrop'> {
  sticky: boolean;
  coalescingKey: string | undefined;
  /** Whether it is meant for one page, and so never moves to another. */
  addressed: boolean;
  /** By index. Each goes when the page lets go of its stub. */
  callbacks: Map<number, Callback> | undefined;
  /** The command's snapshot, for as long as it may be posted. */
  copy: Snapshot | undefined;
  stack: string | undefined;
}

/** Returns nothing for an ordinary command. */
export function sendOptionsOf(
  method: string,
  copy: Snapshot,
  given: DispatchOptions,
  addressed: boolean,
  stack: string | undefined,
): SendOptions | undefined {
  const { sticky = true, expiryMs, signal, onDrop } = given;
  const key = coalescingKey(method, given.coalesce);
  const hasOptions = !sticky || addressed || (key ?? expiryMs ?? signal ?? onDrop ?? stack) !== undefined;
  const hasExtras = copy.references ?? copy.transfers ?? copy.packed ?? copy.resources;
  if (!hasOptions && !hasExtras) return undefined;
  const callbacks = copy.references && new Map((copy.references as Callback[]).entries());
  return { sticky, coalescingKey: key, expiryMs, signal, onDrop, addressed, callbacks, copy, stack };
}

/** Whether the worker holds something for the command until it hears of its end. */
export function wantsNotice({ signal, onDrop, callbacks }: SendOptions): boolean {
  return !!(signal || onDrop || callbacks?.size);
}

export function toWireOptions(options: SendOptions): WireOptions {
  const { sticky, coalescingKey, expiryMs, stack } = options;
  const { slots, references, packed, resources } = options.copy!;
  const declared = references?.map(declaredArguments);
  return {
    sticky,
    coalescingKey,
    expiryMs,
    wantsNotice: wantsNotice(options),
    slots,
    declared,
    packed,
    resources,
    stack,
  };
}
