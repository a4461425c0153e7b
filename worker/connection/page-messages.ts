import { arePacked } from '../../src/common/arguments/packed.js';
import { areRows } from '../../src/common/arguments/parcel.js';
import {
  type Check,
  isBoolean,
  isCount,
  isObject,
  isString,
  listOf,
  messageOf,
  objectOf,
  optional,
} from '../../src/common/checks/shapes.js';
import { isDropReason } from '../../src/common/contract/dispatcher.js';
import type { PageMessage } from '../../src/common/wire/protocol.js';

const isOutcome: Check = (outcome) => outcome === 'ran' || isCount(outcome) || isDropReason(outcome);

export const isPageMessage = messageOf<PageMessage['kind']>({
  ready: { focused: isBoolean, session: optional(isCount) },
  channel: {},
  welcome: { greeting: isCount, received: isCount, focused: isBoolean },
  ack: { received: isCount },
  notices: { notices: listOf(objectOf({ serial: isCount, outcome: isOutcome })) },
  call: {
    serial: isCount,
    callback: isCount,
    parcel: objectOf({ args: Array.isArray, packed: arePacked, rows: areRows }),
  },
  answer: {
    question: isCount,
    info: optional(objectOf({ registeredFeatures: Array.isArray, featureQueues: isObject })),
  },
  focus: {},
  locked: { lock: isString, sameOrigin: isBoolean },
  bye: { greeting: isCount, received: isCount, gone: isBoolean },
  'bye-ack': { received: isCount },
});
