import { decode } from '../codec.js';

function refuse(): never {
  throw new TypeError('A setting that was read cannot be changed in place. Use set() or update().');
}

function mutatorsOf(value: object): string[] {
  if (value instanceof Map) return ['set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'];
  if (value instanceof Set) return ['add', 'delete', 'clear'];
  if (value instanceof Date)
    return Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith('set'));
  return [];
}

/** A decoded value that always reads as what is stored. */
export class ReadOnlyValue {
  readonly value: unknown;
  /** Bytes cannot be frozen, so each has a private copy from which it is restored. */
  readonly #bytes: { shown: Uint8Array; original: Uint8Array }[] = [];

  constructor(key: string, text: string) {
    this.value = decode(key, text, (part) => this.#protect(part));
  }

  /** Undoes any change to its bytes. Returns `false` if that cannot be done, as a buffer was transferred away. */
  restore(): boolean {
    for (const { shown, original } of this.#bytes) {
      if (shown.length !== original.length) return false;
      shown.set(original);
    }
    return true;
  }

  #protect(part: object): void {
    if (part instanceof Uint8Array) {
      this.#bytes.push({ shown: part, original: part.slice() });
      return;
    }
    for (const name of mutatorsOf(part)) Object.defineProperty(part, name, { value: refuse });
    Object.freeze(part);
  }
}
