import { store } from '../../common/arguments/copier.js';
import { unpackErrors } from '../../common/arguments/packed-errors.js';
import {
  ARRAY,
  COLUMNS,
  type Columns,
  DICTIONARY,
  LEAF,
  LONG_LIST,
  MAP,
  NEW_VALUES,
  SET,
  type Slice,
  TEXT,
  type TextChange,
} from '../common/patch.js';

/** After this many parts, the reader offers to pause. */
const PARTS_PER_STEP = 2048;

const join = (lists: unknown[][]): unknown[] => ([] as unknown[]).concat(...lists);

function fillList(part: unknown, kind: number, items: unknown[]): void {
  if (kind === ARRAY) return fillArray(part as unknown[], items);
  for (let index = 0; index < items.length; index += kind === SET ? 1 : 2) {
    if (kind === SET) (part as Set<unknown>).add(items[index]);
    else if (kind === MAP) (part as Map<unknown, unknown>).set(items[index], items[index + 1]);
    else store(part as Record<string, unknown>, items[index] as string, items[index + 1]);
  }
}

function fillArray(array: unknown[], items: unknown[]): void {
  array.length = items.length;
  for (let index = 0; index < items.length; index++) array[index] = items[index];
}

/**
 * Builds states from patches. It never reads an object that it has handed out, so the page may do anything to those.
 * All parts are made first and filled afterwards, which lets them refer to each other in any order.
 */
export class PatchReader {
  readonly #parts = new Map<number, unknown>();
  /** The items of each long list, as they were sent. */
  readonly #items = new Map<number, unknown[]>();

  /** Reads all slices of one patch, in steps. Returns an array that holds the new state, if the patch has one. */
  *read(slices: Slice[]): Generator<void, [unknown] | undefined> {
    const { firstId } = slices[0]!;
    const entries = COLUMNS.map((name) => [name, join(slices.map((slice) => slice[name]))]);
    const columns = Object.fromEntries(entries) as Columns;
    for (const { leaves } of slices) unpackErrors(leaves.args, leaves.errors);
    if (firstId === 0) {
      this.#parts.clear();
      this.#items.clear();
    }

    const made = yield* this.#make(columns, join(slices.map(({ leaves }) => leaves.args)), firstId);
    let position = 0;
    for (const distance of columns.links) {
      position += distance;
      const id = columns.values[position] as number;
      columns.values[position] = id >= firstId ? made[id - firstId] : this.#find(this.#parts, id);
    }
    yield* this.#fill(columns, made, firstId);

    for (const id of columns.released) {
      this.#parts.delete(id);
      this.#items.delete(id);
    }
    return made[0] as [unknown] | undefined;
  }

  *#make({ kinds, layouts }: Columns, leaves: unknown[], firstId: number): Generator<void, unknown[]> {
    // A copy of a template has its keys from the start. So it is quick to fill, and `__proto__` is only a key.
    const templates = layouts.map((keys) => Object.fromEntries(keys.map((key) => [key, undefined])));
    const made: unknown[] = [];
    let nextLeaf = 0;
    for (const kind of kinds) {
      let part: unknown;
      if (kind === ARRAY) part = [];
      else if (kind === SET) part = new Set();
      else if (kind === MAP) part = new Map();
      else if (kind === LEAF) part = leaves[nextLeaf++];
      else if (kind === TEXT) part = this.#textOf(leaves[nextLeaf++] as TextChange);
      else part = kind === DICTIONARY ? {} : { ...templates[kind] };
      this.#parts.set(firstId + made.length, part);
      if (made.push(part) % PARTS_PER_STEP === 0) yield;
    }
    return made;
  }

  *#fill({ kinds, layouts, counts, values }: Columns, made: unknown[], firstId: number): Generator<void> {
    let nextCount = 0;
    let nextValue = 0;
    const takeCount = (): number => counts[nextCount++]!;
    const takeValues = (count: number): unknown[] => values.slice(nextValue, (nextValue += count));

    for (let index = 0; index < kinds.length; index++) {
      const kind = kinds[index]!;
      if (kind >= 0) {
        const object = made[index] as Record<string, unknown>;
        for (const key of layouts[kind]!) object[key] = values[nextValue++];
      } else if (kind !== LEAF && kind !== TEXT) {
        const count = takeCount();
        const items = count >= 0 ? takeValues(count) : this.#joinPieces(~count, takeCount, takeValues);
        if (items.length >= LONG_LIST) this.#items.set(firstId + index, items);
        fillList(made[index], kind, items);
      }
      if ((index + 1) % PARTS_PER_STEP === 0) yield;
    }
  }

  #joinPieces(baseId: number, takeCount: () => number, takeValues: (count: number) => unknown[]): unknown[] {
    const base = this.#find(this.#items, baseId);
    const pieces = Array.from({ length: takeCount() }, () => {
      const from = takeCount();
      const count = takeCount();
      return from === NEW_VALUES ? takeValues(count) : base.slice(from, from + count);
    });
    // `concat` copies a long piece many times faster than `flat`, but takes only so many arguments.
    return pieces.length < 1000 ? join(pieces) : pieces.flat();
  }

  #textOf([baseId, rest]: TextChange): string {
    return baseId === undefined ? rest : (this.#find(this.#parts, baseId) as string) + rest;
  }

  #find<Value>(table: Map<number, Value>, id: number): Value {
    const value = table.get(id);
    if (value === undefined)
      throw new RangeError(`A patch refers to part ${id}, which the page does not have.`);
    return value;
  }
}
