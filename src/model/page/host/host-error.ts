import { type ErrorCode, KRelayError } from '../../../common/errors/error.js';

/** `reason` completes "The worker …". */
export function hostError(name: string, code: ErrorCode, reason: string, cause?: unknown): KRelayError {
  return new KRelayError(code, `The worker "${name}" ${reason}`, { cause });
}
