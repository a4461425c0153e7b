import { readMember } from '../../../common/state/thrown.js';
import { ARRAY, SET, SPARSE_ARRAY } from '../../common/patch.js';
import { isPart, type Part } from './part.js';
import { keyAt, type Visit } from './visit.js';

export function rowIdOf(source: unknown): unknown {
  const id = Array.isArray(source) ? undefined : readMember(source as object, 'id');
  return typeof id === 'object' || typeof id === 'function' ? undefined : id;
}

const isList = ({ kind }: Part | Visit): boolean => kind === ARRAY || kind === SET || kind === SPARSE_ARRAY;

/** A few rows are found sooner by a scan than by an index of the whole list. */
const MAX_SCANS = 4;

/** Finds, for a new value in a container, the part that stood there before: by key, by `id`, or else by place. */
export class Matcher {
  readonly #visit: Visit;
  readonly #old: Part;
  /** How far the last match stood from its new place. */
  #shift = 0;
  #scans = 0;
  #positions: Map<unknown, number> | undefined;

  constructor(visit: Visit, old: Part) {
    this.#visit = visit;
    this.#old = old;
  }

  find(source: unknown, position: number): Part | undefined {
    const label = isList(this.#visit) ? rowIdOf(source) : keyAt(this.#visit, position);
    let from = position;
    if (label !== undefined) {
      from += this.#shift;
      if (this.#labelAt(from) !== label) from = this.#search(label);
      if (from < 0) return undefined;
      this.#shift = from - position;
    }
    const item = this.#old.items[from];
    return isPart(item) ? item : undefined;
  }

  #labelAt(position: number): unknown {
    if (!isList(this.#old)) return keyAt(this.#old, position);
    const item = this.#old.items[position];
    return isPart(item) ? item.rowId : undefined;
  }

  #search(label: unknown): number {
    const { items } = this.#old;
    if (++this.#scans <= MAX_SCANS)
      return items.findIndex((_, position) => this.#labelAt(position) === label);
    this.#positions ??= this.#index();
    return this.#positions.get(label) ?? -1;
  }

  #index(): Map<unknown, number> {
    const positions = new Map<unknown, number>();
    this.#old.items.forEach((_, position) => positions.set(this.#labelAt(position), position));
    return positions;
  }
}
