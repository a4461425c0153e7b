import { createUnpacker } from '../../../common/arguments/packed.js';
import { COLUMNS, type PatchColumns, LONG_LIST, type Slice } from '../../common/patch.js';
import { KeptParts } from './kept-parts.js';
import { fillList, freezeList, join, PatchBuilder } from './patch-builder.js';
import type { Indexable, RowIndex } from './row-index.js';

/** After this many parts or items, the reader offers to pause. The number is even, so a key stays with its value. */
const STEP_LENGTH = 2048;

function columnsOf(slices: Slice[]): PatchColumns {
  const entries = COLUMNS.map((name) => [name, join(slices.map((slice) => slice[name]))]);
  return Object.fromEntries(entries) as PatchColumns;
}

function* inSteps(length: number, work: (start: number, end: number) => void): Generator<void> {
  for (let start = 0; start < length; start += STEP_LENGTH) {
    work(start, Math.min(start + STEP_LENGTH, length));
    if (length >= LONG_LIST) yield;
  }
}

/** Builds frozen states from the patches of one record. */
export class PatchReader implements Indexable {
  readonly #recordId: string;
  readonly #rows: RowIndex;
  readonly #kept = new KeptParts();
  /** The parts before this number are in the index. */
  #firstUnindexed = 0;
  #nextId = 0;

  constructor(recordId: string, rows: RowIndex) {
    this.#recordId = recordId;
    this.#rows = rows;
  }

  /** Reads all slices of one patch, in steps. Returns an array that holds the new state, if the patch has one. */
  *read(slices: Slice[]): Generator<void, [unknown] | undefined> {
    const { firstId } = slices[0]!;
    const columns = columnsOf(slices);
    const leaves = join(slices.map((slice) => this.#leavesOf(slice)));
    const builder = new PatchBuilder(columns, leaves, firstId, this.#kept);
    yield* inSteps(columns.kinds.length, (start, end) => builder.make(start, end));
    builder.link();
    this.#indexHandles(columns.handles);
    for (const index of builder.unfrozen) this.#index(firstId + index);
    yield* inSteps(columns.kinds.length, (start, end) => builder.fill(start, end));
    for (const list of builder.longLists) {
      yield* inSteps(list.items.length, (start, end) => fillList(list, start, end));
      freezeList(list);
    }
    for (const id of columns.released) this.#kept.release(id);
    this.#nextId = firstId + columns.kinds.length;
    return builder.made[0] as [unknown] | undefined;
  }

  /** Why a state that `read` has given must not be shown, if there is a reason. */
  findFailure(holder: [unknown]): Error | undefined {
    return this.#kept.findFailure(holder);
  }

  indexNewParts(): void {
    this.#kept.parts.forEach(this.#firstUnindexed, (_, id) => id < this.#nextId && this.#index(id));
    this.#firstUnindexed = this.#nextId;
  }

  #index(id: number, handle = id): void {
    this.#rows.add(this.#kept.parts.find(id), [this.#recordId, handle]);
  }

  /** The first version of an object that has changed in place is about to be released, and the app may still have it. */
  #indexHandles(handles: number[]): void {
    for (let at = 0; at < handles.length; at += 2) {
      const [id, handle] = [handles[at]!, handles[at + 1]!];
      this.#index(handle);
      this.#index(id, handle);
    }
  }

  /** The worker counts on the page to have each part. So a leaf that cannot be made here gets a stand-in. */
  #leavesOf({ leaves: { args, packed } }: Slice): unknown[] {
    if (!packed) return args;
    const unpack = createUnpacker(packed);
    return args.map((leaf) => {
      try {
        return unpack(leaf);
      } catch (error) {
        const standIn = {};
        this.#kept.noteUnreadable(standIn, error as Error);
        return standIn;
      }
    });
  }
}
