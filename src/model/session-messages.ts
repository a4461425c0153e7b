import { isCount, isObject, isString, listOf, messageOf } from '../common/checks/shapes.js';
import { isParcel } from '../common/model/parcels.js';
import type { SessionMessage } from '../common/model/protocol.js';

export const isSessionMessage = messageOf<SessionMessage['kind']>({
  begin: {},
  check: {},
  locked: { lock: isString, origin: isString },
  state: { model: isString, patch: (patch) => isCount(patch) || isObject(patch), parcel: isParcel },
  exposed: { models: listOf(isString) },
  comlink: { packet: isObject },
  ended: { code: isString, reason: isString, parcel: isParcel },
});
