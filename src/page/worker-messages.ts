import { DROP_REASONS } from '../common/dispatcher.js';
import type { WireRun } from '../common/protocol.js';
import {
  type Check,
  isAmount,
  isBoolean,
  isCount,
  isObject,
  isString,
  listOf,
  messageOf,
  optional,
  tupleOf,
} from '../common/shapes.js';
import type { Slot } from '../common/snapshot.js';

/** A stub may go only where the message itself left a `null`. */
const isSlot: Check = (slot) => {
  if (!tupleOf(isObject, (key) => isString(key) || isCount(key), isCount)(slot)) return false;
  const [holder, key] = slot as Slot;
  return Object.getOwnPropertyDescriptor(holder, key)?.value === null;
};

const isSignatures = listOf(tupleOf(isString, isCount));
const isValues: Check = (values) => isString(values) || Array.isArray(values);
const isReason: Check = (reason) => DROP_REASONS.includes(reason as never);
const isTerms = tupleOf(
  isBoolean,
  optional(isString),
  optional(isAmount),
  isBoolean,
  optional(listOf(isSlot)),
  optional(isString),
);

const hasColumns = tupleOf(
  isString,
  Number.isFinite,
  isCount,
  isCount,
  Array.isArray,
  Array.isArray,
  isSignatures,
  isValues,
  optional(isTerms),
);

const isRun: Check = (run) => {
  if (!hasColumns(run)) return false;
  const [, , , start, serials, codes, signatures, , terms] = run as WireRun;
  // A plain loop, as this runs for every command.
  for (let index = 0, last = 0; index < serials.length; last = serials[index++]!) {
    const serial = serials[index]!;
    const code = codes[index];
    if (!Number.isSafeInteger(serial) || serial <= last || typeof code !== 'number' || !signatures[code])
      return false;
  }
  return start < serials.length && (!terms || serials.length === 1);
};

/** Checks all of a message before any of it takes effect. */
export const isWorkerMessage = messageOf({
  hello: [isAmount, isBoolean],
  batch: [listOf(isRun), listOf(tupleOf(isString, isString, Number.isFinite, isReason, isCount))],
  abort: [listOf(isCount)],
  clear: [isString, isCount],
  flush: [],
  query: [],
  bye: [],
});
