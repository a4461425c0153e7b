import { store } from '../../../common/arguments/copier.js';
import {
  ARRAY,
  type PatchColumns,
  DATE,
  DICTIONARY,
  LEAF,
  LONG_LIST,
  MAP,
  NEW_VALUES,
  SET,
  TEXT,
  type TextChange,
} from '../../common/patch.js';
import type { PartTable } from './part-table.js';

/** What the page keeps from one patch to the next. */
export interface Kept {
  readonly parts: PartTable;
  /** The items of each long list, as they were sent. */
  readonly items: PartTable;
}

export const join = (lists: unknown[][]): unknown[] => ([] as unknown[]).concat(...lists);

/** A part, and the items that it is to get from `first` on. */
interface List {
  readonly part: unknown;
  readonly kind: number;
  readonly items: unknown[];
  readonly first: number;
}

export function fillList({ part, kind, items, first }: List, start: number, end: number): void {
  if (kind === ARRAY) {
    for (let at = start; at < end; at++) (part as unknown[])[at - first] = items[at];
  } else if (kind === DATE) {
    (part as Date).setTime(items[start] as number);
  } else if (kind === SET) {
    for (let at = start; at < end; at++) (part as Set<unknown>).add(items[at]);
  } else if (kind === MAP) {
    for (let at = start; at < end; at += 2) (part as Map<unknown, unknown>).set(items[at], items[at + 1]);
  } else {
    for (let at = start; at < end; at += 2)
      store(part as Record<string, unknown>, items[at] as string, items[at + 1]);
  }
}

/**
 * Builds the new parts of one patch. All parts are made first and filled afterwards, which lets them refer to each other in
 * any order. Both passes go through the columns once, and may stop after any part.
 */
export class PatchBuilder {
  readonly made: unknown[] = [];
  /** `fill` leaves the long lists empty, as one long list may take several frames. */
  readonly longLists: List[] = [];
  readonly #columns: PatchColumns;
  readonly #leaves: unknown[];
  readonly #firstId: number;
  readonly #kept: Kept;
  /** A copy of a template has its keys from the start. So the copy is quick to fill, and `__proto__` is only a key. */
  readonly #templates: object[];
  #nextLeaf = 0;
  #nextCount = 0;
  #nextPiece = 0;
  #nextValue = 0;

  constructor(columns: PatchColumns, leaves: unknown[], firstId: number, kept: Kept) {
    this.#columns = columns;
    this.#leaves = leaves;
    this.#firstId = firstId;
    this.#kept = kept;
    this.#templates = columns.layouts.map((keys) => Object.fromEntries(keys.map((key) => [key, undefined])));
  }

  make(start: number, end: number): void {
    for (let index = start; index < end; index++) {
      const part = this.#makePart(this.#columns.kinds[index]!);
      this.made.push(part);
      this.#kept.parts.add(this.#firstId + index, part);
    }
  }

  /** Puts the parts in place of their numbers, between the two passes. */
  link(): void {
    const { links, values } = this.#columns;
    let position = 0;
    for (const distance of links) {
      position += distance;
      const id = values[position] as number;
      values[position] = id >= this.#firstId ? this.made[id - this.#firstId] : this.#kept.parts.get(id);
    }
    this.#nextCount = 0;
  }

  fill(start: number, end: number): void {
    const { kinds, layouts, values } = this.#columns;
    for (let index = start; index < end; index++) {
      const kind = kinds[index]!;
      const part = this.made[index];
      if (kind >= 0) {
        for (const key of layouts[kind]!) (part as Record<string, unknown>)[key] = values[this.#nextValue++];
      } else if (kind !== LEAF && kind !== TEXT) {
        this.#takeItems(part, kind, this.#firstId + index);
      }
    }
  }

  #makePart(kind: number): unknown {
    if (kind >= 0) return { ...this.#templates[kind] };
    if (kind === LEAF) return this.#leaves[this.#nextLeaf++];
    if (kind === TEXT) return this.#textOf(this.#leaves[this.#nextLeaf++] as TextChange);
    const count = this.#takeCount();
    if (kind === ARRAY) return new Array(count);
    if (kind === DATE) return new Date(0);
    if (kind === DICTIONARY) return {};
    return kind === SET ? new Set() : new Map();
  }

  #takeItems(part: unknown, kind: number, id: number): void {
    const count = this.#takeCount();
    if (count < LONG_LIST) {
      const first = this.#nextValue;
      this.#nextValue += count;
      fillList({ part, kind, items: this.#columns.values, first }, first, this.#nextValue);
    } else {
      const items = this.#joinPieces();
      this.#kept.items.add(id, items);
      this.longLists.push({ part, kind, items, first: 0 });
    }
  }

  #takeCount(): number {
    return this.#columns.counts[this.#nextCount++]!;
  }

  #joinPieces(): unknown[] {
    const take = (): number => this.#columns.pieces[this.#nextPiece++]!;
    const baseId = take();
    const pieces = Array.from({ length: take() }, () => {
      const from = take();
      const count = take();
      if (from === NEW_VALUES) return this.#columns.values.slice(this.#nextValue, (this.#nextValue += count));
      return (this.#kept.items.get(baseId) as unknown[]).slice(from, from + count);
    });
    // `concat` copies a long piece many times faster than `flat`, but takes only so many arguments.
    return pieces.length < 1000 ? join(pieces) : pieces.flat();
  }

  #textOf([baseId, rest]: TextChange): string {
    return baseId === undefined ? rest : (this.#kept.parts.get(baseId) as string) + rest;
  }
}
