import { isFunction, isObject } from './shapes.js';
import { type Callback, type Slot, snapshot, type Snapshot } from './snapshot.js';

/** By shape, so that it finds React's wrappers and the events of other frames too. */
const isEvent = (value: unknown): boolean =>
  isObject(value) && 'target' in value && isFunction(value.preventDefault);

/** Fills each slot with a one-way stub that hands a copy of its arguments to `call`. Returns the stubs by index. */
export function plantStubs(
  feature: string,
  method: string,
  slots: Slot[],
  call: (callback: number, copy: Snapshot) => void,
): Map<number, Callback> {
  const stubs = new Map<number, Callback>();
  for (const [holder, key, callback] of slots) {
    if (!stubs.has(callback)) stubs.set(callback, makeStub(feature, method, callback, call));
    holder[key] = stubs.get(callback);
  }
  return stubs;
}

// Apart from `plantStubs`, so that a stub which the app keeps does not keep its siblings.
function makeStub(
  feature: string,
  method: string,
  callback: number,
  call: Parameters<typeof plantStubs>[3],
): Callback {
  return (...args) => {
    const sendable = args.map((value) => (isEvent(value) ? undefined : value));
    call(callback, snapshot(feature, `${method}'s callback`, sendable, { noCallbacks: true }));
  };
}
