/** Up to this many objects, a scan finds a repeated one sooner than a `Map` would. */
const MAX_SCANNED = 16;

/** The copy of each object of one snapshot, so that an object which stands in two places is copied once. */
export class CopiedObjects {
  /** The first originals, each followed by its copy. The rest are in `#others`. */
  readonly #scanned: object[] = [];
  #others: Map<object, object> | undefined;

  get(original: object): object | undefined {
    const index = this.#scanned.indexOf(original);
    return index < 0 ? this.#others?.get(original) : this.#scanned[index + 1];
  }

  /** Returns the copy. */
  add<Copy extends object>(original: object, copy: Copy): Copy {
    if (this.#scanned.length < 2 * MAX_SCANNED) {
      this.#scanned.push(original, copy);
    } else {
      this.#others ??= new Map();
      this.#others.set(original, copy);
    }
    return copy;
  }
}
