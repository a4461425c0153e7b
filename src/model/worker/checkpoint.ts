import { nextTask } from '../../common/timer.js';

/** How long the worker may go on without hearing its page. */
export const SLICE_MS = 10;

/** How many requests of pages this thread has had. */
let requests = 0;
/** When no message was last waiting, and the count at that time. */
let lastHeard = { at: 0, requests };

/** More may wait behind a request, such as the abort of its call. So the next checkpoint listens. */
export function noteRequest(): void {
  requests++;
}

/** An engine may give other tasks a turn between two messages, so it goes on until a turn has brought none. */
async function hearPages(): Promise<void> {
  const end = performance.now() + SLICE_MS;
  let before: number;
  do {
    before = requests;
    await new Promise<void>(nextTask);
  } while (requests !== before && performance.now() < end);
  lastHeard = { at: performance.now(), requests };
}

/**
 * Lets the worker hear its page about every 10 ms, and throws the reason of a signal that has aborted. In between it
 * costs next to nothing. As a method's first line, it hears of an abort that waited behind the call.
 *
 * @example
 * for (const row of rows) { add(row); await checkpoint(signal); }
 */
export async function checkpoint(signal?: { throwIfAborted(): void }): Promise<void> {
  if (requests !== lastHeard.requests || performance.now() - lastHeard.at >= SLICE_MS) await hearPages();
  signal?.throwIfAborted();
}
