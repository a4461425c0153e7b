// The bounds of the queues that have no option. They are far above what apps bring, and below what ends a tab.
import { KRelayError } from './errors/error.js';

export const MAX_WAITING = 250_000;
export const MAX_WAITING_BYTES = 1 << 30;

/** `what` is a plural, such as "calls of one host". */
export function tooMany(
  what: string,
  remedy: string,
  subject?: { feature: string; method: string },
): KRelayError {
  const details = subject && { feature: subject.feature, method: subject.method };
  return new KRelayError('backlog-full', `Too many ${what} are waiting. ${remedy}`, details);
}
