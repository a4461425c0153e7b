// Reads one level of a value in a store.
import { hidesAllData } from '../../../common/arguments/hidden-data.js';
import { isError } from '../../../common/arguments/errors.js';
import { isFunction, tagOf } from '../../../common/checks/shapes.js';
import { ARRAY, DATE, DICTIONARY, LEAF, LONG_LIST, MAP, OBJECT, SET, TEXT } from '../../common/patch.js';

/** A string of this length is a part of its own, so that it is sent once, and then only its new end. */
const LONG_TEXT = 256;

export interface Contents {
  kind: number;
  /** Only an `OBJECT` has keys. */
  keys?: string[];
  /** A new array, of the store's own values. */
  items: unknown[];
}

/** Whether a value of a store is a part. A symbol counts as a part, so that it is refused as a leaf. */
export function isPartSource(value: unknown): boolean {
  if (typeof value === 'string') return value.length >= LONG_TEXT;
  return typeof value === 'object' ? value !== null : typeof value === 'symbol';
}

function readDictionary(source: Record<string, unknown>, keys: string[]): Contents {
  const items: unknown[] = new Array(2 * keys.length);
  let length = 0;
  for (const key of keys) {
    const value = source[key];
    if (typeof value === 'function') continue;
    items[length++] = key;
    items[length++] = value;
  }
  items.length = length;
  return { kind: DICTIONARY, items };
}

function readObject(source: Record<string, unknown>): Contents {
  const keys = Object.keys(source);
  if (keys.length >= LONG_LIST) return readDictionary(source, keys);
  const items = Object.values(source);
  if (!items.some(isFunction)) return { kind: OBJECT, keys, items };
  return {
    kind: OBJECT,
    keys: keys.filter((_, index) => !isFunction(items[index])),
    items: items.filter((item) => !isFunction(item)),
  };
}

function readMap(source: Map<unknown, unknown>): Contents {
  const items: unknown[] = [];
  for (const [key, value] of source) {
    if (!isFunction(key) && !isFunction(value)) items.push(key, value);
  }
  return { kind: MAP, items };
}

const readDate = (source: Date): Contents => ({ kind: DATE, items: [source.getTime()] });

/** Functions are left out. A function in an array stays, to become `undefined`, so that the other items keep their places. */
export function readContents(source: unknown): Contents {
  if (Array.isArray(source)) return { kind: ARRAY, items: [...source] };
  if (typeof source !== 'object') return { kind: typeof source === 'string' ? TEXT : LEAF, items: [] };
  if (!(Symbol.toStringTag in source!) && Object.getPrototypeOf(source) === Object.prototype) {
    return readObject(source as Record<string, unknown>);
  }
  if (source instanceof Date) return readDate(source);
  // By tag, not by class: a store may pass off its own class as a `Map`.
  const tag = tagOf(source);
  if (tag === 'Date') return readDate(source as Date);
  if (tag === 'Map' || source instanceof Map) return readMap(source as Map<unknown, unknown>);
  if (tag === 'Set' || source instanceof Set) {
    return { kind: SET, items: [...(source as Set<unknown>)].filter((item) => !isFunction(item)) };
  }
  // An instance that would arrive empty counts as a leaf, so that it is refused.
  if (tag !== 'Object' || isError(source) || hidesAllData(source!)) return { kind: LEAF, items: [] };
  return readObject(source as Record<string, unknown>);
}

const hasGetter = (source: object): boolean =>
  Object.keys(source).some((key) => !!Object.getOwnPropertyDescriptor(source, key)!.get);

/** Whether one level of a frozen value is fixed. Freezing stops neither a getter, nor a change of a map, a set or a date. */
export function isFixedByFreezing(source: unknown, kind: number): boolean {
  if (kind === OBJECT || kind === DICTIONARY) return !hasGetter(source as object);
  return kind === ARRAY || kind === TEXT;
}

export function areEqualKeys(first: string[] | undefined, second: string[] | undefined): boolean {
  if (!first || !second) return first === second;
  if (first.length !== second.length) return false;
  for (let index = 0; index < first.length; index++) {
    if (first[index] !== second[index]) return false;
  }
  return true;
}
