import type { Snapshot } from '../../../common/arguments/parcel.js';
import { COLUMNS, type Columns, LEAF, LONG_LIST, NEW_VALUES, type Slice, TEXT } from '../../common/patch.js';
import { areEqualKeys } from './contents.js';
import { isPart, type Part } from './part.js';
import { piecesOf } from './pieces.js';
import type { Visit } from './visit.js';

/** The most that a slice has in one column. The page reads that in a few milliseconds. */
const SLICE_LENGTH = 20_000;

export type OutgoingSlice = Slice & { leaves: Snapshot };

/** Writes new parts down, as `common/patch.ts` describes. */
export class PatchWriter {
  readonly columns: Columns = {
    kinds: [],
    layouts: [],
    counts: [],
    pieces: [],
    values: [],
    links: [],
    released: [],
  };
  readonly #firstId: number;
  readonly #layoutsByText = new Map<string, number>();
  /** The latest layout that ends with each key. It is most often the right one, and quicker to find. */
  readonly #layoutsByLastKey = new Map<string | undefined, number>();
  #lastLink = 0;

  constructor(firstId: number) {
    this.#firstId = firstId;
  }

  get needsSeveralSlices(): boolean {
    return this.columns.values.length > SLICE_LENGTH;
  }

  write(visit: Visit): void {
    const { part } = visit;
    const { kinds, counts } = this.columns;
    const { kind, keys, items } = part!;
    kinds.push(keys ? this.#layoutOf(part!, keys) : kind);
    if (kind === LEAF || kind === TEXT) return;
    if (!keys) counts.push(items.length);
    if (items.length >= LONG_LIST) this.#writePieces(visit);
    else this.#writeValues(items, 0, items.length);
  }

  /** Returns nothing if there is nothing to send. */
  toSlices(leaves: Snapshot[]): OutgoingSlice[] {
    const longest = Math.max(...COLUMNS.map((name) => this.columns[name].length));
    const length = Math.max(Math.ceil(longest / SLICE_LENGTH), leaves.length);
    return Array.from({ length }, (_, index) => {
      const start = index * SLICE_LENGTH;
      const columns = COLUMNS.map((name) => [name, this.columns[name].slice(start, start + SLICE_LENGTH)]);
      return {
        ...(Object.fromEntries(columns) as Columns),
        firstId: this.#firstId,
        index,
        isLast: index === length - 1,
        leaves: leaves[index] ?? { args: [], json: true, bytes: 0 },
      };
    });
  }

  #layoutOf(part: Part, keys: string[]): number {
    const { layouts } = this.columns;
    const lastKey = keys[keys.length - 1];
    let layout = this.#layoutsByLastKey.get(lastKey);
    if (layout === undefined || !areEqualKeys(layouts[layout], keys)) {
      const text = JSON.stringify(keys);
      layout = this.#layoutsByText.get(text) ?? layouts.push(keys) - 1;
      this.#layoutsByText.set(text, layout);
      this.#layoutsByLastKey.set(lastKey, layout);
    }
    // So the record, too, keeps one list of keys for all rows.
    part.keys = layouts[layout];
    return layout;
  }

  #writePieces(visit: Visit): void {
    const { old, items } = visit;
    const pieces =
      old && old.items.length >= LONG_LIST
        ? piecesOf(old.items, visit, this.#firstId)
        : [{ from: NEW_VALUES, count: items.length }];
    this.columns.pieces.push(old?.id ?? 0, pieces.length);
    let at = 0;
    for (const { from, count } of pieces) {
      this.columns.pieces.push(from, count);
      if (from === NEW_VALUES) this.#writeValues(items, at, at + count);
      at += count;
    }
  }

  #writeValues(items: unknown[], start: number, end: number): void {
    const { values, links } = this.columns;
    for (let index = start; index < end; index++) {
      const item = items[index];
      if (isPart(item)) {
        links.push(values.length - this.#lastLink);
        this.#lastLink = values.length;
      }
      values.push(isPart(item) ? item.id : item);
    }
  }
}
