import type { ErrorCode } from '../../src/common/errors/error.js';
import { asError, packReason } from '../../src/common/model/parcels.js';
import type { SessionMessage } from '../../src/common/model/protocol.js';

/** Tells a page that the worker takes no more calls, and why. */
export type Ending = Extract<SessionMessage, { kind: 'ended' }>;

/** `reason` completes "The worker …". */
export function ending(code: ErrorCode, reason: string, cause?: unknown): Ending {
  return { kind: 'ended', code, reason, parcel: packReason(cause) };
}

export function failedToStart(cause: unknown): Ending {
  return ending('worker-failed', `failed before its models were exposed. ${String(asError(cause))}`, cause);
}
