import { DROP_REASONS } from '../common/dispatcher.js';
import type { WireRun, WorkerMessage } from '../common/protocol.js';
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

const isCounts = listOf(isCount);
const isArgs: Check = (args) => isString(args) || listOf(Array.isArray)(args);
const isReason: Check = (reason) => DROP_REASONS.includes(reason as never);
const isTerms = tupleOf(
  isBoolean,
  optional(isString),
  optional(isAmount),
  isBoolean,
  optional(listOf(isSlot)),
  optional(isString),
);

const hasShape = messageOf({
  hello: [isAmount, isBoolean],
  batch: [
    listOf(isString),
    listOf(tupleOf(isString, Number.isFinite, isCount, isCounts, isCounts, isArgs, optional(isTerms))),
    listOf(tupleOf(isString, isString, Number.isFinite, isReason, isCount)),
  ],
  abort: [isCounts],
  clear: [isString],
  flush: [],
  query: [],
  bye: [],
});

function isWhole([, , , serials, methods, args, terms]: WireRun, methodNames: string[]): boolean {
  const count = terms ? 1 : methods.length;
  return (
    serials.length === count &&
    (isString(args) || args.length === count) &&
    serials.every(
      (serial, index) => methods[index]! < methodNames.length && (!index || serial > serials[index - 1]!),
    )
  );
}

/** Checks all of a message before any of it takes effect. */
export const isWorkerMessage: Check = (value) => {
  const message = value as WorkerMessage;
  return hasShape(message) && (message[0] !== 'batch' || message[2].every((run) => isWhole(run, message[1])));
};
