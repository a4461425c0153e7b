import { KRelayError } from './error.js';

export type Report = (error: KRelayError) => void;

/** Surfaces an error as an uncaught one, without unwinding the caller. */
function reportUncaught(error: unknown): void {
  (typeof reportError === 'function' ? reportError : console.error)(error);
}

/** Passes a rejection of `result`, if it is a promise, to `onFailure`. Nothing waits for it. */
export function catchRejection(result: unknown, onFailure: (cause: unknown) => void): void {
  (result as PromiseLike<unknown> | undefined)?.then?.(undefined, onFailure);
}

function attempt(action: () => unknown, onFailure: (cause: unknown) => void): void {
  try {
    catchRejection(action(), onFailure);
  } catch (cause) {
    onFailure(cause);
  }
}

/** Reports to whichever `onError` is configured at the time. One that fails hides neither error. */
export function reporter(options: { onError?(error: KRelayError): unknown }): Report {
  return (error) =>
    attempt(
      () => (options.onError ?? reportUncaught)(error),
      (failure) => new Set([error, failure]).forEach(reportUncaught),
    );
}

/** Runs the app's own code, so that a throw or a rejection is reported and harms nothing else. */
export function guard(report: Report, what: string, action: () => unknown): void {
  attempt(action, (cause) =>
    report(new KRelayError('callback-failed', `${what} failed. See the cause.`, { cause })),
  );
}
