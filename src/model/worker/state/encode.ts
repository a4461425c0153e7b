import type { Snapshot } from '../../../common/arguments/parcel.js';
import { Thrown } from '../../../common/state/thrown.js';
import {
  COLUMNS,
  type PatchColumns,
  LEAF,
  LONG_LIST,
  NEW_VALUES,
  type Slice,
  TEXT,
  THROWN,
} from '../../common/patch.js';
import { isPart } from './part.js';
import { piecesOf } from './pieces.js';
import type { SentRecord } from './record.js';
import type { Visit } from './visit.js';

/** The most that a slice has in one column. The page reads that in a few milliseconds. */
const SLICE_LENGTH = 20_000;

export type OutgoingSlice = Slice & { leaves: Snapshot };

/** Writes new parts down, as `common/patch.ts` describes. */
export class PatchWriter {
  readonly columns: PatchColumns = {
    kinds: [],
    layouts: [],
    classes: [],
    counts: [],
    pieces: [],
    values: [],
    links: [],
    handles: [],
    released: [],
  };
  readonly #firstId: number;
  readonly #recordId: string;
  readonly #layoutIndexes = new Map<string[], number>();
  #lastLink = 0;

  constructor(record: SentRecord) {
    this.#firstId = record.nextId;
    this.#recordId = record.id;
  }

  get needsSeveralSlices(): boolean {
    return this.columns.values.length > SLICE_LENGTH;
  }

  write(visit: Visit): void {
    const { part } = visit;
    const { kinds, counts, handles } = this.columns;
    const { id, handle, kind, keys, className, items } = part!;
    if (handle !== id) handles.push(id, handle);
    if (keys) kinds.push(this.#layoutOf(keys, className));
    else kinds.push(kind === LEAF && visit.source instanceof Thrown ? THROWN : kind);
    if (kind === LEAF || kind === TEXT) return;
    if (!keys) counts.push(items.length);
    if (!keys && items.length >= LONG_LIST) this.#writePieces(visit);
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
        ...(this.#firstId === 0 && { recordId: this.#recordId }),
        index,
        isLast: index === length - 1,
        leaves: leaves[index] ?? { args: [], json: true, bytes: 0 },
      };
    });
  }

  #layoutOf(keys: string[], className: string | undefined): number {
    let index = this.#layoutIndexes.get(keys);
    if (index === undefined) {
      index = this.columns.layouts.push(keys) - 1;
      this.columns.classes.push(className ?? null);
      this.#layoutIndexes.set(keys, index);
    }
    return index;
  }

  #writePieces(visit: Visit): void {
    const { old, items } = visit;
    const pieces =
      old && !old.keys && old.items.length >= LONG_LIST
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
