export type Cancel = () => void;

/** A timer of this length or less may be what a `flush` waits for. */
const SHORT_MS = 60;
/** A timer cannot wait longer than this: it would fire at once. */
export const LONGEST_MS = 2 ** 31 - 1;

/** Calls `callback` once, after a delay. In Node, a long timer does not keep the process alive. */
export function timer(callback: () => void, delayMs: number): Cancel {
  const handle = setTimeout(callback, Math.min(delayMs, LONGEST_MS));
  if (delayMs > SHORT_MS) (handle as { unref?(): void }).unref?.();
  return () => clearTimeout(handle);
}

/** How a thread with no `MessageChannel` gets a task. `krelay/testing` puts its own way here. */
export const withoutChannel = { nextTask: (callback: () => void): void => void setTimeout(callback, 0) };

/** Calls `callback` in a task of its own. Timers are throttled in a hidden tab, and messages are not. */
export function nextTask(callback: () => void): void {
  if (typeof MessageChannel === 'undefined') return withoutChannel.nextTask(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(0);
}
