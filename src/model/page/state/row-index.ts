import type { RowAddress } from '../../../common/arguments/parcel.js';

/** Has parts that may not be in the index yet. */
export interface Indexable {
  indexNewParts(): void;
}

/**
 * Tells whether an object that is sent to the worker comes from a state, and where the worker has its original. Most
 * states are never handed back. So frozen parts enter the index only when a frozen object is sent.
 */
export class RowIndex {
  /** The readers that have built parts since they were last indexed. */
  readonly behind = new Set<Indexable>();
  readonly #addresses = new WeakMap<object, RowAddress>();

  /** An object keeps its first address. */
  add(part: unknown, address: RowAddress): void {
    if (typeof part === 'object' && part && !this.#addresses.has(part)) this.#addresses.set(part, address);
  }

  readonly find = (value: object): RowAddress | undefined => {
    if (this.behind.size && Object.isFrozen(value)) {
      for (const reader of this.behind) reader.indexNewParts();
      this.behind.clear();
    }
    return this.#addresses.get(value);
  };
}
