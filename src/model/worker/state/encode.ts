import type { Snapshot } from '../../../common/arguments/parcel.js';
import {
  COLUMNS,
  type PatchColumns,
  LEAF,
  LONG_LIST,
  NEW_VALUES,
  type Slice,
  TEXT,
} from '../../common/patch.js';
import { isPart } from './part.js';
import { piecesOf } from './pieces.js';
import type { Visit } from './visit.js';

/** The most that a slice has in one column. The page reads that in a few milliseconds. */
const SLICE_LENGTH = 20_000;

export type OutgoingSlice = Slice & { leaves: Snapshot };

/** Writes new parts down, as `common/patch.ts` describes. */
export class PatchWriter {
  readonly columns: PatchColumns = {
    kinds: [],
    layouts: [],
    counts: [],
    pieces: [],
    values: [],
    links: [],
    released: [],
  };
  readonly #firstId: number;
  readonly #layoutIndexes = new Map<string[], number>();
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
    kinds.push(keys ? this.#layoutOf(keys) : kind);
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
        ...(Object.fromEntries(columns) as PatchColumns),
        firstId: this.#firstId,
        index,
        isLast: index === length - 1,
        leaves: leaves[index] ?? { args: [], json: true, bytes: 0 },
      };
    });
  }

  #layoutOf(keys: string[]): number {
    let index = this.#layoutIndexes.get(keys);
    if (index === undefined) {
      index = this.columns.layouts.push(keys) - 1;
      this.#layoutIndexes.set(keys, index);
    }
    return index;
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
