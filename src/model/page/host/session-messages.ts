import {
  isAmount,
  isBoolean,
  isCount,
  isObject,
  isString,
  listOf,
  messageOf,
  objectOf,
  optional,
} from '../../../common/checks/shapes.js';
import { isParcel } from '../../common/parcels.js';
import { COLUMNS } from '../../common/patch.js';
import type { ExitMessage, SessionMessage } from '../../common/protocol.js';
import { areSteps } from '../../common/steps.js';

const isTarget = (target: unknown): boolean => isString(target) || isCount(target);

const isSlice = objectOf({
  firstId: isCount,
  recordId: optional(isString),
  index: isCount,
  isLast: isBoolean,
  leaves: isParcel,
  ...Object.fromEntries(COLUMNS.map((name) => [name, Array.isArray])),
});

const OUTDATED = { family: isString, revision: isCount, key: optional(isString) };

const isHistory = objectOf({
  worker: isString,
  revision: isCount,
  invalidations: listOf(objectOf(OUTDATED)),
});

export const isSessionMessage = messageOf<SessionMessage['kind']>({
  comlink: { call: isCount, packet: isObject },
  steps: { steps: areSteps, bytes: isAmount, call: optional(isCount) },
  'opaque-next': { call: isCount },
  unreadable: { call: isCount },
  locked: { lock: isString, origin: isString },
  exposed: {
    session: isString,
    models: listOf(isString),
    families: listOf(isString),
    advice: listOf(listOf(isString)),
    history: optional(isHistory),
  },
  outdated: OUTDATED,
  state: { target: isTarget, count: isCount, slice: isSlice },
  'state-failed': { target: isTarget, parcel: isParcel },
  'instance-opened': { instance: isCount, advice: optional(isString) },
  'instance-outdated': { instance: isCount },
  'instance-failed': { instance: isCount, parcel: isParcel, isAwaited: optional(isBoolean) },
});

export const isExitMessage = messageOf<ExitMessage['kind']>({
  ended: { code: isString, reason: isString, parcel: isParcel },
  uncaught: { parcel: isParcel },
});
