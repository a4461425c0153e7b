// Reads one level of a value in a store.
import { declarationOf } from '../../../common/arguments/classes.js';
import { hasGetter, isDense, kindOf } from '../../../common/arguments/kinds.js';
import { isFunction } from '../../../common/checks/shapes.js';
import { origins } from '../../../common/state/origins.js';
import { readMember } from '../../../common/state/thrown.js';
import {
  ARRAY,
  DATE,
  DICTIONARY,
  LEAF,
  LONG_LIST,
  MAP,
  OBJECT,
  SET,
  SPARSE_ARRAY,
  TEXT,
} from '../../common/patch.js';

/** A string of this length is a part of its own, so that it is sent once, and then only its new end. */
const LONG_TEXT = 256;

export interface Contents {
  kind: number;
  /** Only an `OBJECT` has keys. */
  keys?: string[];
  /** The name under which the class of an `OBJECT` is declared, if any. */
  className?: string;
  /** A new array, of the store's own values. */
  items: unknown[];
}

/** Whether a value of a store is a part. A symbol counts as a part, so that it is refused as a leaf. */
export function isPartSource(value: unknown): boolean {
  if (typeof value === 'string') return value.length >= LONG_TEXT;
  return typeof value === 'object' ? value !== null : typeof value === 'symbol';
}

function readValues(source: object, keys: string[]): unknown[] {
  try {
    return Object.values(source);
  } catch {
    return keys.map((key) => readMember(source, key));
  }
}

function readPairs(kind: number, source: object, keys: string[]): Contents {
  const items: unknown[] = new Array(2 * keys.length);
  let length = 0;
  for (const key of keys) {
    const value = readMember(source, key);
    if (typeof value === 'function') continue;
    items[length++] = key;
    items[length++] = value;
  }
  items.length = length;
  return { kind, items };
}

function readObject(source: object): Contents {
  const keys = Object.keys(source);
  if (keys.length >= LONG_LIST) return readPairs(DICTIONARY, source, keys);
  const items = readValues(source, keys);
  if (!items.some(isFunction)) return { kind: OBJECT, keys, items };
  return {
    kind: OBJECT,
    keys: keys.filter((_, index) => !isFunction(items[index])),
    items: items.filter((item) => !isFunction(item)),
  };
}

/** An instance with a function in a field counts as a leaf, so that it is refused. Its type says that it has that field. */
function readInstance(source: object): Contents {
  const keys = Object.keys(source);
  const items = readValues(source, keys);
  if (items.some(isFunction)) return { kind: LEAF, items: [] };
  return { kind: OBJECT, keys, className: declarationOf(source)!.name, items };
}

function readArray(source: unknown[]): Contents {
  if (isDense(source)) return { kind: ARRAY, items: [...source] };
  return readPairs(SPARSE_ARRAY, source, ['length', ...Object.keys(source)]);
}

function readMap(source: Map<unknown, unknown>): Contents {
  const items: unknown[] = [];
  for (const [key, value] of source) {
    if (!isFunction(key) && !isFunction(value)) items.push(key, value);
  }
  return { kind: MAP, items };
}

/** Functions are left out. A function in an array stays, to become `undefined`, so that the other items keep their places. */
export function readContents(source: unknown): Contents {
  if (typeof source !== 'object') return { kind: typeof source === 'string' ? TEXT : LEAF, items: [] };
  switch (kindOf(source!)) {
    case 'object':
      return readObject(source!);
    case 'array':
      return readArray(source as unknown[]);
    case 'instance':
      return readInstance(source!);
    case 'date':
      return { kind: DATE, items: [(source as Date).getTime()] };
    case 'map':
      return readMap(source as Map<unknown, unknown>);
    case 'set':
      return { kind: SET, items: [...(source as Set<unknown>)].filter((item) => !isFunction(item)) };
    default:
      return { kind: LEAF, items: [] };
  }
}

/** Whether one level of a frozen value is fixed. Freezing stops neither a getter, nor a change of a map, a set or a date. */
export function isFixedByFreezing(source: unknown, kind: number): boolean {
  if (kind === OBJECT || kind === DICTIONARY || kind === SPARSE_ARRAY) return !hasGetter(source as object);
  // An adapter never changes a copy that it has made.
  if (kind === MAP || kind === SET) return origins.has(source as object);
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
