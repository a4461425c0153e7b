/** What went wrong, for code to branch on. The API reference explains each. */
export type ErrorCode =
  | 'invalid-argument'
  | 'wrong-thread'
  | 'unsendable'
  | 'missing-method'
  | 'handler-failed'
  | 'callback-failed'
  | 'backlog-full'
  | 'worker-failed'
  | 'bad-message'
  | 'disconnected'
  | 'timeout'
  | 'storage-unavailable'
  | 'storage-full'
  | 'storage-failed'
  | 'unstorable'
  | 'unreadable'
  | 'changed-in-place'
  | 'stale-read'
  | 'update-failed'
  | 'migration-failed'
  | 'import-failed'
  | 'newer-version'
  | 'closed';

interface ErrorDetails {
  cause?: unknown;
  feature?: string;
  method?: string;
}

/** Every error that KRelay throws, rejects with or hands to `onError`. */
export class KRelayError extends Error {
  override name = 'KRelayError';
  /** What went wrong, for code to branch on. */
  declare readonly code: ErrorCode;
  /** The name of the feature, when the error is about one command. */
  declare readonly feature?: string;
  /** The method, when the error is about one command. */
  declare readonly method?: string;

  constructor(code: ErrorCode, message: string, details?: ErrorDetails) {
    super(message, details);
    Object.assign(this, { code }, details);
  }
}

/** Throws unless `valid`. Reads as "`what` must be `expected`". */
export function demand(valid: unknown, what: string, expected: string): asserts valid {
  if (!valid) throw new KRelayError('invalid-argument', `${what} must be ${expected}.`);
}

export function demandName(name: unknown, what: string): void {
  demand(typeof name === 'string' && name.trim(), what, 'a string that is not blank');
}
