import { isDense } from '../../../common/arguments/kinds.js';
import { ARRAY, LEAF, OBJECT, TEXT } from '../../common/patch.js';
import { readContents } from './contents.js';
import { areEqualFacts, factsOf } from './leaf-facts.js';

/** So many bytes of a text or a buffer weigh as much as one item. */
const BYTES_PER_ITEM = 16;
/** What a part weighs beside its items. */
const OWN_WEIGHT = 16;

/**
 * The worker's own record of one part that the page has. The app cannot reach this record, so the record stays as
 * it was sent.
 */
export class Part {
  readonly id: number;
  readonly kind: number;
  keys: string[] | undefined = undefined;
  className: string | undefined = undefined;
  /** The number by which the page hands the source back. */
  handle: number;
  /** Primitives, and other parts. */
  items: unknown[] = [];
  /** For a leaf, the facts as they were sent. */
  facts: unknown[] | undefined = undefined;
  /** The `id` property of a row. */
  rowId: unknown = undefined;
  /** The value in the store that this part stands for. No two parts have the same source. */
  source: unknown = undefined;
  /** Whether its source was frozen when it was last read. */
  wasFrozen = false;
  /** Whether its source and all within it are frozen, so that none of it can change. */
  isImmutable = false;
  /** Whether a newer version has taken its place, so that it is unlikely to return. */
  isReplaced = false;
  /** When the part was first found to have left the state. */
  leftAt: number | undefined = undefined;
  // Each field below is the number of the last comparison, or walk, in which its event happened.
  /** The part, with all parts within it, was found to stand for its source. */
  confirmedIn = 0;
  /** The source, or a value within the source, was found to have changed. */
  refutedIn = 0;
  /** A value of the new state was given this part. */
  usedIn = 0;
  reachedIn = 0;

  constructor(id: number, kind: number, handle = id) {
    this.id = id;
    this.handle = handle;
    this.kind = kind;
  }

  /** Roughly, the memory that the part takes, in items. */
  get weight(): number {
    if (this.kind === TEXT) return OWN_WEIGHT + (this.source as string).length / BYTES_PER_ITEM;
    const bytes = this.facts?.[1];
    return OWN_WEIGHT + this.items.length + (bytes instanceof Uint8Array ? bytes.length / BYTES_PER_ITEM : 0);
  }

  /** Whether its source is still as it was, one level deep. */
  isIntact(): boolean {
    const { source, kind } = this;
    if (source === undefined) return false;
    if (kind === LEAF) return areEqualFacts(factsOf(source), this.facts!);
    if (Object.isFrozen(source) !== this.wasFrozen) return false;
    if (kind === OBJECT) return this.#hasFieldsOf(source as Record<string, unknown>);
    if (Array.isArray(source) && isDense(source) !== (kind === ARRAY)) return false;
    const items = kind === ARRAY ? (source as unknown[]) : readContents(source).items;
    if (items.length !== this.items.length) return false;
    for (let index = 0; index < items.length; index++) {
      if (!standsFor(this.items[index], items[index])) return false;
    }
    return true;
  }

  /** Most of a check is spent here. Unlike `readContents`, it makes no arrays. */
  #hasFieldsOf(source: Record<string, unknown>): boolean {
    const { keys, items } = this;
    let index = 0;
    for (const key in source) {
      const value = source[key];
      if (typeof value === 'function' || !Object.prototype.hasOwnProperty.call(source, key)) continue;
      if (key !== keys![index] || !standsFor(items[index], value)) return false;
      index++;
    }
    return index === items.length;
  }
}

/** Among the items of a part, only a part is an object. */
export const isPart = (item: unknown): item is Part => typeof item === 'object' && item !== null;

/** Whether an item of a part is the record of this very value of the store. */
export function standsFor(item: unknown, value: unknown): boolean {
  if (isPart(item)) return item.source === value && value !== undefined;
  return Object.is(item, typeof value === 'function' ? undefined : value);
}
