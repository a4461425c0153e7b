import { declarationOf } from '../common/arguments/classes.js';
import { isObject } from '../common/checks/shapes.js';

/** A date and a URL keep their contents to themselves, and tell them through `toJSON`. So does a class through `toData`. */
function partsOf(value: Partial<Iterable<unknown>> & { toJSON?(): unknown }): unknown[] {
  const conversion = declarationOf(value)?.conversion;
  if (conversion) return [conversion.toData(value)];
  if (value.toJSON) return [value.toJSON()];
  return value[Symbol.iterator] ? [...(value as Iterable<unknown>)] : Object.entries(value);
}

/** Whether two values have the same contents. A selector may make any part of its result anew, functions too. */
export function areAlike(a: unknown, b: unknown, met = new Map<object, object>()): boolean {
  if (Object.is(a, b) || (typeof a === 'function' && typeof b === 'function')) return true;
  if (!isObject(a) || !isObject(b) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  // A value may contain itself.
  if (met.get(a) === b) return true;
  met.set(a, b);
  const [ours, theirs] = [partsOf(a), partsOf(b)];
  return ours.length === theirs.length && ours.every((part, index) => areAlike(part, theirs[index], met));
}
