import { isError } from '../../../common/arguments/errors.js';
import { kindOf } from '../../../common/arguments/kinds.js';

function refuseChange(): never {
  throw new TypeError('A state on the page is frozen. Change a copy, or call a method of the view-model.');
}

/** `Object.freeze` does not stop these methods. Own members hide them, and leave the collection a real one. */
const CHANGING_METHODS = ['set', 'add', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'];

export function freezeCollection(collection: object): void {
  for (const name of CHANGING_METHODS) {
    if (name in collection) Object.defineProperty(collection, name, { value: refuseChange });
  }
  Object.freeze(collection);
}

/** The values one level within a value that has arrived. It does not look into what `fromData` has made. */
export function membersOf(value: object): unknown[] {
  const kind = kindOf(value);
  if (kind === 'map') return [...(value as Map<unknown, unknown>)].flat();
  if (kind === 'set') return [...(value as Set<unknown>)];
  if (kind === 'error')
    return [...Object.values(value), (value as Error).cause, (value as AggregateError).errors];
  return kind === 'object' || kind === 'array' || kind === 'instance' ? Object.values(value) : [];
}

/** The object, and each object within it. */
export function objectsIn(root: object): Set<object> {
  const objects = new Set([root]);
  // The set grows during the loop.
  for (const object of objects) {
    for (const member of membersOf(object)) if (typeof member === 'object' && member) objects.add(member);
  }
  return objects;
}

/** An error crosses whole. So unlike any other leaf, it has plain data within it that nothing has frozen yet. */
export function freezeIfError(leaf: unknown): void {
  if (!isError(leaf)) return;
  for (const object of objectsIn(leaf)) {
    const kind = kindOf(object);
    if (Object.isFrozen(object)) continue;
    if (kind === 'map' || kind === 'set') freezeCollection(object);
    else if (['object', 'array', 'instance', 'error'].includes(kind)) Object.freeze(object);
  }
}
