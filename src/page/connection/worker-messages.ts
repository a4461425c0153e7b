import { arePacked } from '../../common/arguments/packed.js';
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
import { checkOfColumns } from '../../common/wire/columns.js';
import type { WireRun, WorkerMessage } from '../../common/wire/protocol.js';

const isOptions = objectOf({
  sticky: isBoolean,
  coalescingKey: optional(isString),
  expiryMs: optional(isAmount),
  wantsNotice: isBoolean,
  slots: optional(listOf(isSlot)),
  declared: optional(listOf(isAmount)),
  packed: arePacked,
  resources: optional(listOf(isResource)),
  stack: optional(isString),
});

const hasRunFields = objectOf({
  feature: isString,
  priority: Number.isFinite,
  ageMs: isCount,
  start: isCount,
  columns: checkOfColumns(),
  options: optional(isOptions),
});

const isRun: Check = (run) => {
  if (!hasRunFields(run)) return false;
  const { start, columns, options } = run as WireRun;
  return start < columns.count && (!options || columns.count === 1);
};

const isLoss = objectOf({
  feature: isString,
  method: isString,
  priority: Number.isFinite,
  reason: isDropReason,
  count: isCount,
});

export const isWorkerMessage = messageOf<WorkerMessage['kind']>({
  hello: {
    greeting: isCount,
    worker: isString,
    shared: isBoolean,
    session: optional(isCount),
    beginsSession: isBoolean,
  },
  channel: {},
  batch: { sequence: isCount, runs: listOf(isRun), losses: optional(listOf(isLoss)) },
  abort: { serials: listOf(isCount) },
  clear: { feature: isString, sequence: isCount },
  flush: { question: isCount },
  query: { question: isCount },
  bye: {},
  'bye-ack': {},
});
