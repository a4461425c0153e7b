import { defineClass, KRelayError } from 'krelay';

/** A failure whose message is written for the user. */
export class Refusal extends Error {}

defineClass('refusal', Refusal);

/** Whether the worker ended before it had answered. It may or may not have done the work. */
export const isUnanswered = (failure: unknown): boolean =>
  failure instanceof KRelayError && failure.code === 'closed';

/** A plain sentence with a way on, for any failure. */
export function sentenceOf(failure: unknown): string {
  if (failure instanceof Refusal) return failure.message;
  if (isUnanswered(failure)) return 'The app has restarted, or the account has changed. Please try again.';
  return 'Something went wrong. Check your connection, and reload the page.';
}

export const DISCARDED = 'Changes that you had not saved were discarded.';
