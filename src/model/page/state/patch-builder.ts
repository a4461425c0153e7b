import { store } from '../../../common/arguments/copier.js';
import { findDeclaration } from '../../../common/arguments/packed.js';
import { Thrown } from '../../../common/state/thrown.js';
import {
  ARRAY,
  DATE,
  DICTIONARY,
  LEAF,
  LONG_LIST,
  MAP,
  NEW_VALUES,
  type PatchColumns,
  SET,
  SPARSE_ARRAY,
  TEXT,
  type TextChange,
  THROWN,
} from '../../common/patch.js';
import { freezeCollection, freezeIfError } from './freeze.js';
import type { KeptParts } from './kept-parts.js';

export const join = (lists: unknown[][]): unknown[] => ([] as unknown[]).concat(...lists);

/** A part, and the items that it is to get from `first` on. */
interface List {
  readonly part: unknown;
  readonly kind: number;
  readonly items: unknown[];
  readonly first: number;
}

/** A member that throws is not enumerable, so that it spoils no copy or comparison of the other members. */
function setMember(part: unknown, key: string, value: unknown): void {
  if (value instanceof Thrown) value.defineOn(part as object, key, false);
  else store(part as Record<string, unknown>, key, value);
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
    for (let at = start; at < end; at += 2) setMember(part, items[at] as string, items[at + 1]);
  }
}

export function freezeList({ part, kind }: List): void {
  if (kind === MAP || kind === SET) freezeCollection(part as object);
  else if (kind !== DATE) Object.freeze(part);
}

/** The prototype of a declared class, or why this thread has none. */
function findPrototype(className: string): { prototype?: object; error?: Error } {
  try {
    return { prototype: findDeclaration(className, false).prototype };
  } catch (error) {
    return { error: error as Error };
  }
}

/**
 * Builds the new parts of one patch. All parts are made first, and filled and frozen afterwards, which lets them refer to
 * each other in any order. Both passes go through the columns once, and may stop after any part.
 */
export class PatchBuilder {
  readonly made: unknown[] = [];
  /** The indexes of the parts that cannot be frozen, or may not be. */
  readonly unfrozen: number[] = [];
  /** `fill` leaves the long lists empty, as one long list may take several frames. */
  readonly longLists: List[] = [];
  readonly #columns: PatchColumns;
  readonly #leaves: unknown[];
  readonly #firstId: number;
  readonly #kept: KeptParts;
  /** A copy of a template has its keys from the start. So the copy is quick to fill, and `__proto__` is only a key. */
  readonly #templates: object[];
  /** For each layout of a declared class. */
  readonly #classes: (ReturnType<typeof findPrototype> | undefined)[];
  #nextLeaf = 0;
  #nextCount = 0;
  #nextPiece = 0;
  #nextValue = 0;

  constructor(columns: PatchColumns, leaves: unknown[], firstId: number, kept: KeptParts) {
    this.#columns = columns;
    this.#leaves = leaves;
    this.#firstId = firstId;
    this.#kept = kept;
    this.#templates = columns.layouts.map((keys) => Object.fromEntries(keys.map((key) => [key, undefined])));
    this.#classes = columns.classes.map((name) => (name === null ? undefined : findPrototype(name)));
  }

  make(start: number, end: number): void {
    for (let index = start; index < end; index++) {
      const kind = this.#columns.kinds[index]!;
      const part = this.#makePart(kind);
      if (kind === LEAF || kind === DATE) this.unfrozen.push(index);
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
    for (let index = start; index < end; index++) {
      const kind = this.#columns.kinds[index]!;
      const part = this.made[index];
      if (kind >= 0) this.#fillObject(part as Record<string, unknown>, kind);
      else if (kind === LEAF) freezeIfError(part);
      else if (kind !== TEXT && kind !== THROWN) this.#takeItems(part, kind, this.#firstId + index);
    }
  }

  #makePart(kind: number): unknown {
    if (kind >= 0) return { ...this.#templates[kind] };
    if (kind === LEAF) return this.#leaves[this.#nextLeaf++];
    if (kind === TEXT) return this.#textOf(this.#leaves[this.#nextLeaf++] as TextChange);
    if (kind === THROWN) {
      this.#kept.hasThrown = true;
      return new Thrown(this.#leaves[this.#nextLeaf++]);
    }
    const count = this.#takeCount();
    if (kind === ARRAY) return new Array(count);
    if (kind === SPARSE_ARRAY) return [];
    if (kind === DATE) return new Date(0);
    if (kind === DICTIONARY) return {};
    return kind === SET ? new Set() : new Map();
  }

  /** An instance gets its class last, so that no setter of that class runs. */
  #fillObject(part: Record<string, unknown>, layout: number): void {
    const { layouts, values } = this.#columns;
    if (this.#kept.hasThrown)
      for (const key of layouts[layout]!) setMember(part, key, values[this.#nextValue++]);
    else for (const key of layouts[layout]!) part[key] = values[this.#nextValue++];
    const declared = this.#classes[layout];
    if (declared?.prototype) Object.setPrototypeOf(part, declared.prototype);
    if (declared?.error) this.#kept.noteUnreadable(part, declared.error);
    Object.freeze(part);
  }

  #takeItems(part: unknown, kind: number, id: number): void {
    const count = this.#takeCount();
    if (count < LONG_LIST) {
      const list = { part, kind, items: this.#columns.values, first: this.#nextValue };
      this.#nextValue += count;
      fillList(list, list.first, this.#nextValue);
      freezeList(list);
    } else {
      const items = this.#joinPieces();
      if (kind !== ARRAY) this.#kept.items.add(id, items);
      this.longLists.push({ part, kind, items, first: 0 });
    }
  }

  #takeCount(): number {
    return this.#columns.counts[this.#nextCount++]!;
  }

  #joinPieces(): unknown[] {
    const take = (): number => this.#columns.pieces[this.#nextPiece++]!;
    const baseId = take();
    let base: unknown[] | undefined;
    const pieces = Array.from({ length: take() }, () => {
      const from = take();
      const count = take();
      if (from === NEW_VALUES) return this.#columns.values.slice(this.#nextValue, (this.#nextValue += count));
      base ??= this.#kept.itemsOf(baseId);
      return base.slice(from, from + count);
    });
    // `concat` copies a long piece many times faster than `flat`, but takes only so many arguments.
    return pieces.length < 1000 ? join(pieces) : pieces.flat();
  }

  #textOf([baseId, rest]: TextChange): string {
    return baseId === undefined ? rest : (this.#kept.parts.get(baseId) as string) + rest;
  }
}
