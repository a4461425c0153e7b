import { nextTask } from '../../../common/timer.js';
import type { Port } from '../../../common/wire/port.js';

/** How long the worker may go on without hearing its page. */
export const SLICE_MS = 10;
/** A page that never stops sending must not stop the work. */
const MAX_TURNS = 100;

/** The ports on which this thread has a page. */
export const pagePorts = new Set<Port>();
/** How many messages of pages this thread has had. */
let messages = 0;
/** When no message was last waiting, and the count at that time. */
let lastHeard = { at: 0, messages };

/** More may wait behind a message, such as the abort of its call. So the next checkpoint listens. */
export function noteMessage(): void {
  messages++;
}

/**
 * Firefox gives a port one message in each turn, and a turn that a message's handler asks for comes before the next
 * message. So it goes on until a whole turn has passed since the last message.
 */
async function hearPages(): Promise<void> {
  // Messages of the relay, or of the app, may stand between a call and its abort.
  const ports = [...pagePorts];
  const onAnyMessage = (): void => noteMessage();
  for (const port of ports) port.addEventListener('message', onAnyMessage);
  let counted = lastHeard.messages;
  for (let turn = 0; turn < MAX_TURNS; turn++) {
    await new Promise<void>(nextTask);
    if (messages === counted) break;
    counted = messages;
  }
  for (const port of ports) port.removeEventListener('message', onAnyMessage);
  lastHeard = { at: performance.now(), messages };
}

/**
 * Lets the worker hear its page about every 10 ms, and throws the reason of a signal that has aborted. In between it
 * costs next to nothing. As a method's first line, it hears of an abort that waited behind the call.
 *
 * @example
 * for (const row of rows) { add(row); await checkpoint(signal); }
 */
export async function checkpoint(signal?: { throwIfAborted(): void }): Promise<void> {
  if (messages !== lastHeard.messages || performance.now() - lastHeard.at >= SLICE_MS) await hearPages();
  signal?.throwIfAborted();
}
