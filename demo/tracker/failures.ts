/** A failure whose message is written for the user. Its name crosses from the worker, and its class does not. */
export class Refusal extends Error {
  override name = 'Refusal';
}

export const isRefusal = (failure: unknown): failure is Refusal => (failure as Error).name === 'Refusal';

/** A plain sentence with a way on, for any failure. */
export function sentenceOf(failure: unknown): string {
  if (isRefusal(failure)) return failure.message;
  const { code } = failure as { code?: string };
  if (code === 'closed') return 'The app has restarted, or the account has changed. Please try again.';
  return 'Something went wrong. Check your connection, and reload the page.';
}

export const DISCARDED = 'Changes that you had not saved were discarded.';
