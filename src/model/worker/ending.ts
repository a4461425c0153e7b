import type { ErrorCode } from '../../common/errors/error.js';
import type { Port } from '../../common/wire/port.js';
import { post } from '../../common/wire/wire.js';
import { asError, packReason } from '../common/parcels.js';
import { type Ending, type Obituary, OBITUARY_SCOPE } from '../common/protocol.js';

/** `reason` completes "The worker …". */
export function ending(code: ErrorCode, reason: string, cause?: unknown): Ending {
  return { kind: 'ended', code, reason, parcel: packReason(cause) };
}

export function failedToStart(cause: unknown): Ending {
  return ending('worker-failed', `failed before its models were exposed. ${String(asError(cause))}`, cause);
}

export function tell(port: Port, obituary: Obituary): void {
  post(port, OBITUARY_SCOPE, obituary);
}
