import { areEqualBytes } from '../../src/common/checks/bytes.js';
import { tagOf } from '../../src/common/checks/shapes.js';
import {
  containerOf,
  type Keyed,
  keyed,
  type KeyedPatch,
  type Patch,
  type Piece,
} from '../../src/common/model/patch.js';

/** Only a state with a cycle is likely to go deeper. It is then sent whole. */
const MAX_DEPTH = 100;
/** A few moved or edited items are found sooner by a scan than by an index of the whole list. */
const MAX_SCANS = 16;

export interface Difference {
  patch: Patch;
  /** The parts of the new state that the patch brings in. They are not copies yet. */
  values: unknown[];
}

export const wholeState = (state: unknown): Difference => ({ patch: 0, values: [state] });

/** Returns nothing if the two states are equal. Parts that are the same object in both are not looked into. */
export function diffStates(before: unknown, after: unknown): Difference | undefined {
  const differ = new Differ();
  const patch = differ.diff(before, after, 0);
  if (differ.wentTooDeep) return wholeState(after);
  return patch === undefined ? undefined : { patch, values: differ.values };
}

function bytesOf(value: object): Uint8Array {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return new Uint8Array(value as ArrayBuffer);
}

/** For values that are no containers. Those whose contents cannot be read at once, as a `Blob`'s, never are. */
function areEqualLeaves(before: unknown, after: unknown): boolean {
  if (typeof after !== 'object') return false;
  const tag = tagOf(after);
  if (tag !== tagOf(before)) return false;
  if (tag === 'Date') return Object.is(Number(before), Number(after));
  if (tag === 'RegExp') return String(before) === String(after);
  if (tag !== 'ArrayBuffer' && !ArrayBuffer.isView(after)) return false;
  return areEqualBytes(bytesOf(before as object), bytesOf(after!));
}

/** Returns a function that gives the position of a value in `list`, or -1. */
function finderFor(list: unknown[]): (item: unknown) => number {
  let scans = 0;
  let positions: Map<unknown, number> | undefined;
  return (item) => {
    if (++scans > MAX_SCANS) positions ??= new Map(list.map((other, index) => [other, index]));
    const position = positions ? (positions.get(item) ?? -1) : list.indexOf(item);
    // Both searches take 0 and -0 for the same.
    return Object.is(list[position], item) ? position : -1;
  };
}

function addKept(pieces: Piece[], from: number, count: number): void {
  const last = pieces.at(-1);
  if (last && 'from' in last && 'count' in last && last.from + last.count === from) last.count += count;
  else if (count) pieces.push({ from, count });
}

function addChanged(pieces: Piece[], from: number, patch: Patch | undefined): void {
  const last = pieces.at(-1);
  if (patch === undefined) addKept(pieces, from, 1);
  else if (typeof patch !== 'number') pieces.push({ from, patch });
  else if (last && 'value' in last) last.count++;
  else pieces.push({ value: patch, count: 1 });
}

class Differ {
  readonly values: unknown[] = [];
  wentTooDeep = false;

  diff(before: unknown, after: unknown, depth: number): Patch | undefined {
    if (depth > MAX_DEPTH) this.wentTooDeep = true;
    if (Object.is(before, after) || this.wentTooDeep) return undefined;
    const kind = containerOf(after);
    if (!kind) return areEqualLeaves(before, after) ? undefined : this.#bringIn(after);
    if (kind !== containerOf(before)) return this.#bringIn(after);
    if (kind === 'Array' || kind === 'Set') {
      const asList = (value: unknown): unknown[] =>
        Array.isArray(value) ? value : [...(value as Set<unknown>)];
      const pieces = this.#diffLists(asList(before), asList(after), depth + 1);
      return pieces && { pieces };
    }
    return this.#diffKeyed(keyed(before, kind), keyed(after, kind), after, depth + 1);
  }

  #bringIn(value: unknown): number {
    return this.values.push(value) - 1;
  }

  #isEqual(before: unknown, after: unknown, depth: number): boolean {
    const { length } = this.values;
    const patch = this.diff(before, after, depth);
    this.values.length = length;
    return patch === undefined;
  }

  #diffKeyed(before: Keyed, after: Keyed, whole: unknown, depth: number): Patch | undefined {
    const { length } = this.values;
    const patch: KeyedPatch = { changes: [] };
    const keys = this.#diffLists(before.keys, after.keys, depth);
    if (keys) patch.keys = keys;
    after.keys.forEach((key, at) => {
      const change = before.has(key)
        ? this.diff(before.get(key), after.get(key), depth)
        : this.#bringIn(after.get(key));
      if (change !== undefined) patch.changes.push({ at, patch: change });
    });
    if (!keys && !patch.changes.length) return undefined;
    const keepsNothing =
      patch.changes.length === after.keys.length &&
      patch.changes.every((change) => typeof change.patch === 'number');
    // A map's key may be an object whose identity is worth keeping.
    if (!keepsNothing || containerOf(whole) === 'Map') return patch;
    this.values.length = length;
    return this.#bringIn(whole);
  }

  #diffLists(before: unknown[], after: unknown[], depth: number): Piece[] | undefined {
    const shorter = Math.min(before.length, after.length);
    let head = 0;
    while (head < shorter && Object.is(before[head], after[head])) head++;
    let tail = 0;
    while (
      head + tail < shorter &&
      Object.is(before[before.length - 1 - tail], after[after.length - 1 - tail])
    )
      tail++;

    const pieces: Piece[] = [];
    const find = finderFor(before);
    const isAt = (position: number, item: unknown): boolean =>
      position < before.length && Object.is(before[position], item);
    addKept(pieces, 0, head);
    // Where the next item would come from, if it still followed its old neighbour.
    let next = head;
    for (let index = head; index < after.length - tail; index++) {
      const item = after[index];
      let from = next;
      if (isAt(index, item)) from = index;
      else if (!isAt(next, item)) from = find(item);
      if (from < 0 && index !== next && index < before.length && this.#isEqual(before[index], item, depth))
        from = index;

      if (from >= 0) addKept(pieces, from, 1);
      else
        addChanged(
          pieces,
          next,
          next < before.length ? this.diff(before[next], item, depth) : this.#bringIn(item),
        );
      next = (from >= 0 ? from : next) + 1;
    }
    addKept(pieces, before.length - tail, tail);

    const [first = { from: 0, count: 0 }] = pieces;
    const isUnchanged = pieces.length <= 1 && 'from' in first && 'count' in first && first.from === 0;
    return isUnchanged && first.count === before.length ? undefined : pieces;
  }
}
