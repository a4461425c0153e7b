import { deferred } from '../deferred.js';
import type { Port } from './port.js';

/** For each port whose events wait, a promise that resolves when the last of them has been handled. */
export const waitingEvents = /* @__PURE__ */ new WeakMap<Port, Promise<void>>();

const pauses = /* @__PURE__ */ new WeakMap<Port, Promise<void>>();

/** Handles an event of the port: at once, or else after `precondition` and all earlier events that wait. */
export function inOrder(port: Port, handle: () => void, precondition?: Promise<unknown>): void {
  const earlier = waitingEvents.get(port);
  if (!earlier && !precondition) return handle();
  const handled = deferred();
  waitingEvents.set(port, handled.promise);
  void Promise.all([earlier, precondition]).then(async () => {
    if (pauses.has(port)) await pauses.get(port);
    if (waitingEvents.get(port) === handled.promise) waitingEvents.delete(port);
    handled.resolve();
    handle();
  });
}

/** Call it while an event is handled. All later events of the port wait for `end`, also those that have arrived already. */
export function pauseEvents(port: Port, end: Promise<void>): void {
  pauses.set(port, end);
  inOrder(port, () => pauses.get(port) === end && pauses.delete(port), end);
}
