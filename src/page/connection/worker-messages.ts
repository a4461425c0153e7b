import { areErrorFields } from '../../common/arguments/error-fields.js';
import { isResource } from '../../common/arguments/resources.js';
import { isSlot } from '../../common/arguments/slots.js';
import {
  type Check,
  isAmount,
  isBoolean,
  isCount,
  isString,
  listOf,
  messageOf,
  objectOf,
  optional,
} from '../../common/checks/shapes.js';
import { isDropReason } from '../../common/contract/dispatcher.js';
import type { WireRun, WorkerMessage } from '../../common/wire/protocol.js';

const isOptions = objectOf({
  sticky: isBoolean,
  coalescingKey: optional(isString),
  expiryMs: optional(isAmount),
  wantsNotice: isBoolean,
  slots: optional(listOf(isSlot)),
  declared: optional(listOf(isAmount)),
  errors: areErrorFields,
  resources: optional(listOf(isResource)),
  stack: optional(isString),
});

const hasRunFields = objectOf({
  feature: isString,
  priority: Number.isFinite,
  ageMs: isCount,
  start: isCount,
  serials: Array.isArray,
  codes: Array.isArray,
  signatures: listOf(objectOf({ method: isString, arity: isCount })),
  values: (values) => isString(values) || Array.isArray(values),
  options: optional(isOptions),
});

const isRun: Check = (run) => {
  if (!hasRunFields(run)) return false;
  const { start, serials, codes, signatures, options } = run as WireRun;
  let lastSerial = 0;
  // A plain loop, as this runs for every command.
  for (let index = 0; index < serials.length; index++) {
    const serial = serials[index]!;
    const code = codes[index];
    if (!Number.isSafeInteger(serial) || serial <= lastSerial) return false;
    if (typeof code !== 'number' || !signatures[code]) return false;
    lastSerial = serial;
  }
  return start < serials.length && (!options || serials.length === 1);
};

const isLoss = objectOf({
  feature: isString,
  method: isString,
  priority: Number.isFinite,
  reason: isDropReason,
  count: isCount,
});

export const isWorkerMessage = messageOf<WorkerMessage['kind']>({
  hello: { greeting: isCount, worker: isAmount, shared: isBoolean },
  batch: { sequence: isCount, runs: listOf(isRun), losses: optional(listOf(isLoss)) },
  abort: { serials: listOf(isCount) },
  clear: { feature: isString, sequence: isCount },
  flush: { question: isCount },
  query: { question: isCount },
  bye: {},
  'bye-ack': {},
});
