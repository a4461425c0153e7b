// How a state differs from the one before. New values travel beside the patch, in one list, as a command's arguments do.
import { isError } from '../arguments/packed-errors.js';
import { tagOf } from '../checks/shapes.js';

/** The index of a new value, or the changes to an array or set, or those to an object or map. */
export type Patch = number | { pieces: Piece[] } | KeyedPatch;

/** A stretch of a new list. */
export type Piece =
  /** Items of the old list, as they are. */
  | { from: number; count: number }
  /** One item of the old list, changed. */
  | { from: number; patch: Patch }
  /** New values. */
  | { value: number; count: number };

export interface KeyedPatch {
  /** The new keys, unless they are the old ones in the old order. */
  keys?: Piece[];
  /** Each by its position among the new keys. */
  changes: { at: number; patch: Patch }[];
}

export type Container = 'Array' | 'Set' | 'Object' | 'Map';

/** The kind of container that a value arrives as, if any. */
export function containerOf(value: unknown): Container | undefined {
  if (typeof value !== 'object' || !value) return undefined;
  if (Array.isArray(value)) return 'Array';
  const tag = tagOf(value);
  return tag === 'Set' || tag === 'Map' || (tag === 'Object' && !isError(value)) ? tag : undefined;
}

/** An object or a map, read in the same way. */
export interface Keyed {
  keys: unknown[];
  has(key: unknown): boolean;
  get(key: unknown): unknown;
}

export function keyed(value: unknown, kind: 'Object' | 'Map'): Keyed {
  if (kind === 'Map') {
    const map = value as Map<unknown, unknown>;
    return { keys: [...map.keys()], has: (key) => map.has(key), get: (key) => map.get(key) };
  }
  const object = value as Record<string, unknown>;
  return {
    keys: Object.keys(object),
    has: (key) => Object.prototype.propertyIsEnumerable.call(object, key as string),
    get: (key) => object[key as string],
  };
}
