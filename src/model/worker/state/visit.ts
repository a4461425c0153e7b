import { ARRAY, DICTIONARY, MAP, SPARSE_ARRAY } from '../../common/patch.js';
import { isPart, type Part } from './part.js';

/** One value of the store, in one comparison. */
export class Visit {
  readonly source: unknown;
  /** The part that the source is compared with, if any. */
  readonly old: Part | undefined;
  /** Whether `old` is the record of this very value, or of an adapter's earlier copy of it, and not only of what stood in its place. */
  readonly isKnown: boolean;
  /** The container in which the source was first found. */
  readonly parent: Visit | undefined;
  readonly position: number;
  otherParents: Visit[] | undefined = undefined;
  kind = ARRAY;
  keys: string[] | undefined = undefined;
  className: string | undefined = undefined;
  /** Primitives, parts that are unchanged, and other visits. */
  items!: unknown[];
  /** The items before `start`, and those from `end` on, are the same as at the two ends of `old`. */
  start = 0;
  end = 0;
  facts: unknown[] | undefined = undefined;
  isFrozen = false;
  /** Whether the source is frozen, and so is each value within the source. */
  isImmutable = false;
  isChanged = false;
  /** The part that stands for the source after the comparison. */
  part: Part | undefined;

  constructor(
    source: unknown,
    old: Part | undefined,
    parent: Visit | undefined,
    position: number,
    isKnown = false,
  ) {
    this.source = source;
    this.old = old;
    this.part = old;
    this.isKnown = isKnown;
    this.parent = parent;
    this.position = position;
  }
}

/** The key under which an item stands, in an object or a map. */
export function keyAt({ kind, keys, items }: Part | Visit, position: number): unknown {
  if (keys) return keys[position];
  if ((kind !== MAP && kind !== DICTIONARY && kind !== SPARSE_ARRAY) || position % 2 === 0) return undefined;
  const key = items[position - 1];
  return isPart(key) ? key.source : key;
}

/** The keys that lead from the state to a value. */
export function pathOf(visit: Visit): string[] {
  const path: string[] = [];
  for (let step = visit; step.parent?.parent; step = step.parent) {
    const key = keyAt(step.parent, step.position);
    path.unshift(String(typeof key === 'string' || typeof key === 'number' ? key : step.position));
  }
  return path;
}
