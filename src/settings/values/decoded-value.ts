import { areEqualBytes } from '../../common/checks/bytes.js';
import { decode, encode } from '../codec.js';

/** `transferred`: a buffer of the value has been moved to another thread. */
type Condition = 'intact' | 'changed' | 'transferred';

interface Bytes {
  readonly shown: Uint8Array;
  readonly original: Uint8Array;
}

const DATE_FIELDS = ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds'];

/** The methods that change a set, a map or a date. They are named here, as fake timers replace `Date.prototype`. */
const MUTATORS = [
  ...['add', 'set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed', 'setTime', 'setYear'],
  ...DATE_FIELDS.flatMap((field) => [`set${field}`, `setUTC${field}`]),
];

/**
 * A value as `get` hands it out. Objects and arrays are frozen. Sets, maps, dates and bytes cannot be, and a caller
 * may change one on its way to `set`, so those are watched.
 */
export class DecodedValue {
  readonly value: unknown;
  readonly #key: string;
  readonly #text: string;
  readonly #bytes: Bytes[] = [];
  #wasMutatorCalled = false;

  constructor(key: string, text: string) {
    this.#key = key;
    this.#text = text;
    this.value = decode(key, text, (part) => this.#protect(part));
  }

  /** Whether it still reads as what is stored. */
  check(): Condition {
    // Every read asks, and most values have nothing to compare.
    if (!this.#bytes.length && !this.#wasMutatorCalled) return 'intact';
    if (this.#bytes.some(({ shown, original }) => shown.length !== original.length)) return 'transferred';
    if (this.#bytes.some(({ shown, original }) => !areEqualBytes(shown, original))) return 'changed';
    if (this.#wasMutatorCalled && !this.#encodesAsStored()) return 'changed';
    this.#wasMutatorCalled = false;
    return 'intact';
  }

  #encodesAsStored(): boolean {
    try {
      return encode(this.#key, this.value) === this.#text;
    } catch {
      // It has been given something that cannot be stored.
      return false;
    }
  }

  #protect(part: object): void {
    if (part instanceof Uint8Array) {
      this.#bytes.push({ shown: part, original: part.slice() });
    } else if (part instanceof Map || part instanceof Set || part instanceof Date) {
      for (const name of MUTATORS) {
        if (name in part) this.#watch(part, name);
      }
    } else {
      Object.freeze(part);
    }
  }

  #watch(part: object, name: string): void {
    const mutator = Reflect.get(part, name) as (...args: unknown[]) => unknown;
    const watched = (...args: unknown[]): unknown => {
      this.#wasMutatorCalled = true;
      return mutator.apply(part, args);
    };
    // Configurable, or a proxy such as Vue's could not put its own method in front of this one.
    Object.defineProperty(part, name, { value: watched, configurable: true });
  }
}
