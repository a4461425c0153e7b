import { declarationOf } from '../../common/arguments/classes.js';
import { isError } from '../../common/arguments/errors.js';
import { arePacked, unpackValues } from '../../common/arguments/packed.js';
import { areRows, type Parcel, parcelOf, type Snapshot } from '../../common/arguments/parcel.js';
import { isSlot } from '../../common/arguments/slots.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import type { Subject } from '../../common/arguments/unsendable.js';
import { isObject, isString, listOf, objectOf, optional, tagOf } from '../../common/checks/shapes.js';
import { KRelayError } from '../../common/errors/error.js';

export const isParcel = objectOf({
  args: Array.isArray,
  slots: optional(listOf(isSlot)),
  packed: arePacked,
  rows: areRows,
});

/** The one value of a parcel that has arrived. */
export function unpack({ args, packed }: Parcel): unknown {
  unpackValues(args, packed);
  return args[0];
}

/** An error or an abort reason that has arrived. If its class cannot be made here, the error that says so takes its place. */
export function unpackReason(parcel: Parcel): unknown {
  try {
    return unpack(parcel);
  } catch (error) {
    return error;
  }
}

export function asError(thrown: unknown): Error {
  if (isError(thrown)) return thrown;
  if (tagOf(thrown) === 'Response') {
    const { status, statusText } = thrown as { status: number; statusText: string };
    return Object.assign(new Error(`${status} ${statusText}`.trim()), { status, statusText });
  }
  // Redux Toolkit, for one, throws errors as plain objects.
  if (isObject(thrown) && isString(thrown.message))
    return Object.assign(new Error(thrown.message, { cause: thrown }), thrown);
  return new Error(isString(thrown) ? thrown : 'A value was thrown. See the cause.', { cause: thrown });
}

const isDeclared = (value: unknown): boolean => isObject(value) && !!declarationOf(value);

/** What a caller catches for a value that a method, a stream or a function has thrown on the other thread. */
export const asThrown = (thrown: unknown): unknown => (isDeclared(thrown) ? thrown : asError(thrown));

/** Copies an error or an abort reason, which has to cross whatever it holds. `before` precedes it in the copy. */
export function copyReason(reason: unknown, before: unknown[] = []): Snapshot {
  const subject = { feature: '', method: '' };
  try {
    return snapshot(subject, [...before, reason], {});
  } catch {
    // A wrapper leaves out a cause that cannot cross.
    const error = isError(reason) ? new Error(reason.message, { cause: reason }) : asError(reason);
    return snapshot(subject, [...before, error], {});
  }
}

export const packReason = (reason: unknown): Parcel => parcelOf(copyReason(reason));

/** What has been thrown, from a parcel that has arrived. */
export function unpackThrown(parcel: Parcel): unknown {
  const thrown = asThrown(unpackReason(parcel));
  if ((thrown as Error).name === 'KRelayError') Object.setPrototypeOf(thrown, KRelayError.prototype);
  return thrown;
}

export const unpackError = (parcel: Parcel): Error => asError(unpackThrown(parcel));

export function cannotBeRead({ feature, method }: Subject, cause?: unknown): KRelayError {
  const message = `An argument or the result of ${feature}.${method}() cannot cross between these two threads.`;
  return new KRelayError('unsendable', message, { feature, method, cause });
}
