import { isFunction, isObject } from '../checks/shapes.js';
import { declarationOf } from './classes.js';
import type { Callback, Snapshot, SnapshotPolicy } from './parcel.js';
import { snapshot } from './snapshot.js';
import type { Subject } from './unsendable.js';

/** By shape, so that it finds React's wrappers and the events of other frames too. A declared class always crosses. */
const isEvent = (value: unknown): boolean =>
  isObject(value) && 'target' in value && isFunction(value.preventDefault) && !declarationOf(value);

/** So that a function which crosses threads can be an event handler as it is. */
export const withoutEvents = (args: unknown[]): unknown[] =>
  args.map((value) => (isEvent(value) ? undefined : value));

/** How many arguments a function declares. Its `length` leaves out rest and default parameters. */
export function declaredArguments(callback: object): number {
  const source = Function.prototype.toString.call(callback);
  const [parameters = ''] = source.split(/=>|\)/, 1);
  const takesMore = /\.\.\.|=/.test(parameters) || /\barguments\b/.test(source);
  return takesMore ? Infinity : (callback as Callback).length;
}

/** A one-way stand-in for a callback, which hands a copy of its arguments to `send`. */
export function makeStub(
  command: Subject,
  declared: number,
  send: (copy: Snapshot) => void,
  policy: SnapshotPolicy = {},
): Callback {
  const subject = { feature: command.feature, method: `${command.method}'s callback` };

  function copy(args: unknown[]): Snapshot {
    try {
      return snapshot(subject, args, policy);
    } catch (error) {
      // Components pass their handlers all sorts of things. What the callback never looks at need not cross.
      if (args.length <= declared) throw error;
      return snapshot(subject, args.slice(0, declared), policy);
    }
  }

  return (...args) => send(copy(withoutEvents(args)));
}
