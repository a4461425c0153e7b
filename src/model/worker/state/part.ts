import { LEAF, TEXT } from '../../common/patch.js';
import { areEqualKeys, readContents } from './contents.js';
import { areEqualFacts, factsOf } from './leaf-facts.js';

/** So many bytes of a text or a buffer weigh as much as one item. */
const BYTES_PER_ITEM = 16;
/** What a part weighs beside its items. */
const OWN_WEIGHT = 16;

/** The worker's own record of one part that the page has. The app cannot reach it, so it stays as it was sent. */
export class Part {
  readonly id: number;
  readonly kind: number;
  keys: string[] | undefined = undefined;
  /** Primitives, and other parts. */
  items: unknown[] = [];
  /** What a leaf was equal to. */
  facts: unknown[] | undefined = undefined;
  /** The `id` property of a row. */
  rowId: unknown = undefined;
  /** The value in the store that this part stands for. Each part has its own, or none. */
  source: unknown = undefined;
  /** Whether a newer version has taken its place, so that it is unlikely to return. */
  isReplaced = false;
  /** When it was first found to have left the state. */
  leftAt: number | undefined = undefined;
  // Each of these is the number of the last comparison, or walk, in which that happened.
  matchedIn = 0;
  sourceSeenIn = 0;
  reachedIn = 0;

  constructor(id: number, kind: number) {
    this.id = id;
    this.kind = kind;
  }

  /** Roughly, the memory that it takes, in items. */
  get weight(): number {
    if (this.kind === TEXT) return OWN_WEIGHT + (this.source as string).length / BYTES_PER_ITEM;
    const bytes = this.facts?.[1];
    return OWN_WEIGHT + this.items.length + (bytes instanceof Uint8Array ? bytes.length / BYTES_PER_ITEM : 0);
  }

  /** Whether its source is still as it was, one level deep. */
  isIntact(): boolean {
    if (this.source === undefined) return false;
    if (this.kind === LEAF) return areEqualFacts(factsOf(this.source), this.facts!);
    const { keys, items } = readContents(this.source);
    if (items.length !== this.items.length || !areEqualKeys(keys, this.keys)) return false;
    for (let index = 0; index < items.length; index++) {
      if (!standsFor(this.items[index], items[index])) return false;
    }
    return true;
  }
}

/** Among the items of a part, only a part is an object. */
export const isPart = (item: unknown): item is Part => typeof item === 'object' && item !== null;

/** Whether an item of a part is the record of this very value of the store. */
export function standsFor(item: unknown, value: unknown): boolean {
  if (isPart(item)) return item.source === value && value !== undefined;
  return Object.is(item, typeof value === 'function' ? undefined : value);
}
