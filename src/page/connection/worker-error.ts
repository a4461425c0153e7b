import { KRelayError } from '../../common/errors/error.js';

const LIKELY_CAUSES =
  'The browser gives no reason. Check its URL, that it and its imports load and have no syntax error, ' +
  "that a worker with imports has { type: 'module' }, and that no Content Security Policy blocks it.";

/** Explains the `error` event of a worker that has not started. */
export function workerFailed(event: unknown): KRelayError {
  const { message, filename, lineno } = event as Partial<ErrorEvent>;
  const where = filename ? ` (${filename}:${lineno})` : '';
  const reason = message ? `${message}${where}` : LIKELY_CAUSES;
  return new KRelayError('worker-failed', `A connected worker failed to start. ${reason}`, { cause: event });
}
