/** A failure whose message is written for the user. Its name crosses from the worker, and its class does not. */
export class Refusal extends Error {
  override name = 'Refusal';
}

/** A plain sentence with a way on, for any failure. */
export function sentenceOf(failure: unknown): string {
  const { name, message, code } = failure as Error & { code?: string };
  if (name === 'Refusal') return message;
  if (code === 'closed') return 'The app has restarted, or the account has changed. Please try again.';
  return 'Something went wrong. Check your connection, and reload the page.';
}
