import { systemClock } from '../../../common/clock.js';
import { waitForPage } from './backpressure.js';
import { YieldScheduler } from './yield-scheduler.js';

/** `checkpoint` is given no session, so the whole thread has one scheduler. */
export const yieldScheduler = /* @__PURE__ */ new YieldScheduler(systemClock);

/**
 * Lets the worker hear its page about every 10 ms, and throws the reason of a signal that has aborted. In between it
 * costs next to nothing. As a method's first line, it hears of an abort that waited behind the call. Given a call's own
 * signal, it also waits while the page is far behind with the functions of calls.
 *
 * @example
 * for (const row of rows) { add(row); await checkpoint(signal); }
 */
export async function checkpoint(signal?: { throwIfAborted(): void }): Promise<void> {
  // That wait ends with a turn of the thread too.
  const pageCatchingUp = signal && waitForPage(signal as AbortSignal);
  if (pageCatchingUp) await pageCatchingUp;
  else if (yieldScheduler.turns.mustWait)
    await new Promise<void>((resume) => yieldScheduler.turns.wait(resume));
  signal?.throwIfAborted();
}
