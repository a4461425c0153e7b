// A leaf is copied whole by the engine. Its facts tell whether it has changed in place since.
import { fieldsOf, isError } from '../../../common/arguments/errors.js';
import { areEqualBytes } from '../../../common/checks/bytes.js';
import { tagOf } from '../../../common/checks/shapes.js';
import { LEAF } from '../../common/patch.js';
import { readContents } from './contents.js';

const GEOMETRY = /^DOM(Matrix|Point|Quad|Rect)/;

function bytesOf(value: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** The keys and values one level within. What cannot be read is left out of an error, so here it counts as empty. */
function valuesWithin(value: object): unknown[] {
  try {
    if (isError(value)) return [...fieldsOf(value)].flat();
    if (GEOMETRY.test(tagOf(value))) return Object.values((value as DOMRect).toJSON() as object);
    const { kind, keys = [], items } = readContents(value);
    return kind === LEAF ? Object.entries(value).flat() : [...keys, ...items];
  } catch {
    return [];
  }
}

/**
 * The facts that two leaves share if they are equal. A leaf that cannot be read at once, such as a `Blob`, equals
 * only itself.
 */
export function factsOf(leaf: unknown): unknown[] {
  const facts: unknown[] = [];
  // A set's loop also visits what is added to it meanwhile.
  const objects = new Set([leaf]);
  for (const object of objects) {
    const tag = tagOf(object);
    if (tag === 'RegExp') {
      facts.push(tag, String(object));
    } else if (tag === 'ArrayBuffer' || ArrayBuffer.isView(object)) {
      facts.push(tag, bytesOf(object as ArrayBuffer));
    } else if (tag === 'ImageData') {
      facts.push(object, bytesOf((object as ImageData).data));
    } else {
      // `toJSON()` and getters may make a new container each time.
      facts.push(object !== leaf && (tag === 'Object' || tag === 'Array') ? tag : object);
      for (const value of valuesWithin(object as object)) {
        if (typeof value === 'object' && value !== null) objects.add(value);
        else facts.push(value);
      }
    }
  }
  return facts;
}

export function areEqualFacts(first: unknown[], second: unknown[]): boolean {
  const areEqual = (one: unknown, other: unknown): boolean =>
    Object.is(one, other) ||
    (one instanceof Uint8Array && other instanceof Uint8Array && areEqualBytes(one, other));
  return first.length === second.length && first.every((fact, index) => areEqual(fact, second[index]));
}
