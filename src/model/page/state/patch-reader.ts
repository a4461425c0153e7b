import { unpackValues } from '../../../common/arguments/packed.js';
import { COLUMNS, type PatchColumns, LONG_LIST, type Slice } from '../../common/patch.js';
import { PartTable } from './part-table.js';
import { fillList, join, type Kept, PatchBuilder } from './patch-builder.js';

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

/** Builds states from patches. The reader never reads an object that it has handed out, so the page may change such objects. */
export class PatchReader {
  readonly #kept: Kept = { parts: new PartTable(), items: new PartTable() };

  /** Reads all slices of one patch, in steps. Returns an array that holds the new state, if the patch has one. */
  *read(slices: Slice[]): Generator<void, [unknown] | undefined> {
    const { firstId } = slices[0]!;
    const columns = columnsOf(slices);
    for (const { leaves } of slices) unpackValues(leaves.args, leaves.packed);
    if (firstId === 0) {
      this.#kept.parts.clear();
      this.#kept.items.clear();
    }

    const builder = new PatchBuilder(
      columns,
      join(slices.map(({ leaves }) => leaves.args)),
      firstId,
      this.#kept,
    );
    yield* inSteps(columns.kinds.length, (start, end) => builder.make(start, end));
    builder.link();
    yield* inSteps(columns.kinds.length, (start, end) => builder.fill(start, end));
    for (const list of builder.longLists) {
      yield* inSteps(list.items.length, (start, end) => fillList(list, start, end));
    }
    this.#release(columns.released);
    return builder.made[0] as [unknown] | undefined;
  }

  #release(ids: number[]): void {
    for (const id of ids) {
      this.#kept.parts.delete(id);
      this.#kept.items.delete(id);
    }
  }
}
