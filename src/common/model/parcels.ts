import { arePackedErrors, isError, unpackErrors } from '../arguments/packed-errors.js';
import { type Parcel, parcelOf } from '../arguments/parcel.js';
import { isSlot } from '../arguments/slots.js';
import { snapshot } from '../arguments/snapshot.js';
import { listOf, objectOf, optional } from '../checks/shapes.js';

export const isParcel = objectOf({
  args: Array.isArray,
  slots: optional(listOf(isSlot)),
  errors: arePackedErrors,
});

/** The one value of a parcel that has arrived. */
export function unpack({ args, errors }: Parcel): unknown {
  unpackErrors(args, errors);
  return args[0];
}

export function asError(thrown: unknown): Error {
  if (isError(thrown)) return thrown;
  return new Error(typeof thrown === 'string' ? thrown : 'A value was thrown. See the cause.', {
    cause: thrown,
  });
}

/** Packs an error or an abort reason, which has to cross whatever it holds. */
export function packReason(reason: unknown): Parcel {
  const subject = { feature: '', method: '' };
  try {
    return parcelOf(snapshot(subject, [reason], {}));
  } catch {
    return parcelOf(snapshot(subject, [asError(reason)], {}));
  }
}
