// Reads and copies one level of a value in a store.
import { declarationOf } from '../arguments/classes.js';
import { store } from '../arguments/copier.js';
import { hasGetter, isDense, kindOf } from '../arguments/kinds.js';
import { readMember, Thrown } from '../state/thrown.js';
import type { Library } from './library.js';

export type LevelKind =
  | 'array'
  | 'sparse array'
  | 'set'
  | 'map'
  | 'object'
  /** An instance with `toData`. It is not copied. Its data is read only so that the library follows the changes within. */
  | 'converted';

export interface Level {
  readonly kind: LevelKind;
  /** In an object, a sparse array or a map, the items are keys and values in turn. */
  readonly items: unknown[];
}

/** A date, a blob or the like has no level. The mirror sends or refuses those as they are. */
export function hasLevel(value: object, library: Library): boolean {
  const kind = kindOf(value);
  if (kind === 'refused') return !!library.membersOf(value);
  return ['object', 'array', 'set', 'map', 'instance', 'converted'].includes(kind);
}

function readMembers(value: object, names: string[]): unknown[] {
  const items: unknown[] = new Array(2 * names.length);
  names.forEach((name, index) => {
    items[2 * index] = name;
    items[2 * index + 1] = readMember(value, name);
  });
  return items;
}

function readEntries(map: Map<unknown, unknown>): unknown[] {
  const items: unknown[] = [];
  for (const [key, value] of map) items.push(key, value);
  return items;
}

function readData(value: object): unknown[] {
  try {
    return [declarationOf(value)!.conversion!.toData(value)];
  } catch {
    // The mirror meets that error again, and reports it with its path.
    return [];
  }
}

export function readLevel(value: object, library: Library): Level {
  const kind = kindOf(value);
  switch (kind) {
    case 'array':
      // Through a proxy, `concat` is much quicker than a spread.
      if (isDense(library.plainArrayOf(value as unknown[])))
        return { kind, items: (value as unknown[]).concat() };
      return { kind: 'sparse array', items: readMembers(value, ['length', ...Object.keys(value)]) };
    case 'set':
      return { kind, items: [...(value as Set<unknown>)] };
    case 'map':
      return { kind, items: readEntries(value as Map<unknown, unknown>) };
    case 'converted':
      return { kind, items: readData(value) };
    case 'instance':
      return { kind: 'object', items: readMembers(value, Object.keys(value)) };
    default:
      return { kind: 'object', items: readMembers(value, library.membersOf(value) ?? Object.keys(value)) };
  }
}

/** Whether a level can never change. Freezing stops neither a getter, nor a change of a map or a set. */
export function isFixed(value: object, kind: LevelKind): boolean {
  return Object.isFrozen(value) && (kind === 'array' || (kind === 'object' && !hasGetter(value)));
}

export function createEmpty(kind: LevelKind, length: number): object {
  if (kind === 'array') return new Array<unknown>(length);
  if (kind === 'set') return new Set();
  if (kind === 'map') return new Map();
  return kind === 'object' ? {} : [];
}

/** Puts a level's items into what `createEmpty` has made. `copyOf` gives the value that stands for an item. */
export function fill(copy: object, { kind, items }: Level, copyOf: (item: unknown) => unknown): void {
  if (kind === 'array') {
    for (let index = 0; index < items.length; index++) (copy as unknown[])[index] = copyOf(items[index]);
  } else if (kind === 'set') {
    for (const item of items) (copy as Set<unknown>).add(copyOf(item));
  } else {
    for (let index = 0; index < items.length; index += 2) {
      const [key, value] = [copyOf(items[index]), copyOf(items[index + 1])];
      if (kind === 'map') (copy as Map<unknown, unknown>).set(key, value);
      else if (value instanceof Thrown) value.defineOn(copy, key as string, true);
      else store(copy as Record<string, unknown>, key as string, value);
    }
  }
}
