import { KRelayError } from '../../../common/errors/error.js';
import type { Send } from '../../../common/wire/channel.js';
import { packReason } from '../../common/parcels.js';
import type { SessionMessage } from '../../common/protocol.js';
import type { Instances } from './served-family.js';

/** Stands in for a family that the worker does not have. Each of its instances fails. */
export function missingFamily(name: string, send: Send<SessionMessage>): Instances {
  const error = new KRelayError(
    'invalid-argument',
    `The family ${name} must be made with family(), and given to exposeModels(). For a plain view-model, write model('${name}').`,
  );
  return {
    open: ({ instance }) => void send({ kind: 'instance-failed', instance, parcel: packReason(error) }),
    use: () => Promise.reject(error),
    end() {},
    stop() {},
  };
}
