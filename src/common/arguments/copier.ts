import { tagOf } from '../checks/shapes.js';
import { cloneByHand, detachByHand, isShareable } from './clone-by-hand.js';
import { cloneByEngine, engineCanClone, type Opaque } from './engine-clone.js';
import { hidesAllData, isSpoiledByEngine } from './hidden-data.js';
import { fieldsOf, isError, errorKindOf } from './errors.js';
import type { Slot, Snapshot, SnapshotPolicy } from './parcel.js';
import { binaryBytes, jsonBytes, VALUE_BYTES } from './sizes.js';
import { transferMarks } from './transfer.js';
import { cannotCross, type Path, type Subject, unsendable, wouldBeEmpty } from './unsendable.js';

type Holder = Slot['holder'];

/** What leads to a value: only plain objects and arrays, something else too, or an error. */
type Ancestry = 'plain' | 'other' | 'error';

/** Well within the stack of every engine's workers. */
const MAX_DEPTH = 500;
/** Up to this many objects, a scan finds a repeated one sooner than a `Map` would. */
const MAX_SCANNED = 16;
/** A view that drags along this many bytes beyond its own is most likely a mistake. */
const SURPRISING_BYTES = 1 << 20;

const beyondPlain = (ancestry: Ancestry): Ancestry => (ancestry === 'plain' ? 'other' : ancestry);

/** valtio makes its maps and sets of plain objects. */
const passesForCollection = (value: object): boolean =>
  Symbol.toStringTag in value && ['Map', 'Set'].includes(tagOf(value));

export function store(holder: Holder, key: string | number, value: unknown): void {
  if (key === '__proto__') {
    // An assignment would set the prototype.
    Object.defineProperty(holder, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    holder[key] = value;
  }
}

/**
 * Makes one snapshot. It copies containers itself, which unwraps proxies and is more than twice as fast as the
 * engine. A property test holds its result equal to that of `structuredClone`.
 */
export class Copier {
  readonly #subject: Subject;
  readonly #policy: SnapshotPolicy;
  readonly #result: Snapshot = { args: [], json: true, bytes: 0 };
  readonly #path: Path = [];
  /** The first originals, each followed by its copy. The rest are in `#copies`. */
  readonly #scanned: object[] = [];
  #copies: Map<object, object> | undefined;
  #opaque: Opaque[] | undefined;
  #marked: object[] | undefined;
  #referenceIndexes: Map<object, number> | undefined;

  constructor(subject: Subject, policy: SnapshotPolicy) {
    this.#subject = subject;
    this.#policy = policy;
  }

  copyArguments(args: unknown[]): Snapshot {
    const result = this.#result;
    result.args = args.slice();
    for (let index = 0; index < args.length; index++) this.#put(result.args, index, args[index], 'plain');
    if (this.#referenceIndexes) result.references = [...this.#referenceIndexes.keys()];
    if (this.#opaque || this.#marked) this.#finishOpaque();
    return result;
  }

  /** Stores a copy of `value`. In an error, what cannot cross is left out. */
  #put(into: object, key: string | number, value: unknown, ancestry: Ancestry): void {
    const holder = into as Holder;
    const bytes = jsonBytes(value);
    this.#result.bytes += bytes || VALUE_BYTES;
    if (bytes) return store(holder, key, value);
    const depth = this.#path.push(key);
    try {
      if (depth > MAX_DEPTH) {
        const problem = `nests deeper than ${MAX_DEPTH} levels. Flatten it.`;
        throw unsendable(this.#subject, this.#path.slice(0, 1), problem);
      }
      store(holder, key, this.#convert(holder, key, value, ancestry));
    } catch (error) {
      if (ancestry !== 'error') throw error;
      delete holder[key];
    }
    this.#path.pop();
  }

  #convert(holder: Holder, key: string | number, value: unknown, ancestry: Ancestry): unknown {
    const isObject = typeof value === 'object' || typeof value === 'function';
    if (isObject && ancestry === 'plain' && this.#policy.isReference?.(value as object)) {
      return this.#setAside(holder, key, value as object);
    }
    if (typeof value === 'object') return this.#copy(value!, ancestry);
    if (typeof value === 'function' || typeof value === 'symbol') this.#fail(cannotCross(value));
    this.#result.json = false;
    if (typeof value === 'string') this.#result.bytes += value.length;
    return value;
  }

  #setAside(holder: Holder, key: string | number, reference: object): null {
    this.#referenceIndexes ??= new Map();
    const index = this.#referenceIndexes.get(reference) ?? this.#referenceIndexes.size;
    this.#referenceIndexes.set(reference, index);
    this.#result.json = false;
    this.#result.slots ??= [];
    this.#result.slots.push({ holder, key, index });
    return null;
  }

  #copy(value: object, ancestry: Ancestry): object {
    const known = this.#known(value);
    if (known) {
      this.#result.json = false;
      return known;
    }
    if (transferMarks.has(value)) this.#noteMark(value);
    if (Array.isArray(value)) return this.#copyArray(value, ancestry);
    const prototype = Object.getPrototypeOf(value) as object | null;
    const isPlain = prototype === Object.prototype || !prototype;
    if (isPlain && !passesForCollection(value)) return this.#copyPlain(value, ancestry);

    // By tag, not by class: a store may pass off its own class as a `Map`, and each realm has its own classes.
    const tag = tagOf(value);
    if (tag === 'Object' && !isError(value)) {
      if (!Object.getPrototypeOf(prototype)) return this.#copyPlain(value, ancestry);
      if (hidesAllData(value)) this.#fail(wouldBeEmpty(value));
      const name = value.constructor?.name;
      this.#policy.warn?.(`An instance of ${name} will arrive without its methods. Send plain data.`);
      return this.#copyKeys(value, {}, beyondPlain(ancestry));
    }
    this.#result.json = false;
    if (tag === 'Date') return this.#remember(value, new Date((value as Date).getTime()));
    if (tag === 'Map' || value instanceof Map) return this.#copyMap(value as Map<unknown, unknown>, ancestry);
    if (tag === 'Set' || value instanceof Set) return this.#copySet(value as Set<unknown>, ancestry);
    return isError(value) ? this.#copyError(value) : this.#copyOpaque(value, ancestry);
  }

  #copyArray(array: unknown[], ancestry: Ancestry): object {
    // Holes and named properties are rare, and listing the keys of a long array is slow.
    if (array.includes(undefined) || Object.values(array).length !== array.length) {
      this.#result.json = false;
      return this.#copyKeys(array, new Array(array.length), ancestry);
    }
    const copy = this.#remember(array, []);
    for (let index = 0; index < array.length; index++) this.#put(copy, index, array[index], ancestry);
    return copy;
  }

  /** A spread is far quicker than a store for each key. The symbol keys that it takes along go no further. */
  #copyPlain(source: object, ancestry: Ancestry): object {
    const copy: Holder = this.#remember(source, { ...source });
    for (const key in copy) {
      if (!Object.prototype.hasOwnProperty.call(copy, key)) continue;
      const bytes = jsonBytes(copy[key]);
      if (bytes) this.#result.bytes += bytes;
      else this.#put(copy, key, copy[key], ancestry);
    }
    return copy;
  }

  #copyKeys(source: object, copy: object, ancestry: Ancestry): object {
    this.#remember(source, copy);
    for (const key of Object.keys(source)) this.#put(copy, key, (source as Holder)[key], ancestry);
    return copy;
  }

  #copyMap(source: Map<unknown, unknown>, ancestry: Ancestry): object {
    const copy = this.#remember(source, new Map());
    const entries = this.#copyArray([...source], beyondPlain(ancestry)) as [unknown, unknown][];
    for (const [key, value] of entries) copy.set(key, value);
    return copy;
  }

  #copySet(source: Set<unknown>, ancestry: Ancestry): object {
    const copy = this.#remember(source, new Set());
    for (const item of this.#copyArray([...source], beyondPlain(ancestry)) as unknown[]) copy.add(item);
    return copy;
  }

  #copyError(source: Error): object {
    const fields = this.#remember(source, {});
    for (const [name, value] of fieldsOf(source)) this.#put(fields, name, value, 'error');
    this.#result.packed ??= [];
    this.#result.packed.push({ fields, errorKind: errorKindOf(source) });
    return fields;
  }

  /** The original stays in place, for the engine to copy at the end. */
  #copyOpaque(value: object, ancestry: Ancestry): object {
    const bytes = binaryBytes(value);
    if (
      ArrayBuffer.isView(value) &&
      bytes - value.byteLength > SURPRISING_BYTES &&
      !this.#isMoved(value.buffer)
    ) {
      this.#policy.warn?.(`A view is copied with its whole buffer, of ${bytes} bytes. Send a slice() of it.`);
    }
    if (typeof structuredClone === 'undefined')
      return this.#remember(value, this.#copyByHand(value, ancestry));
    if (ancestry === 'error' && !engineCanClone(value)) this.#fail(cannotCross(value));
    const isSpoiled = isSpoiledByEngine(value);
    if (isSpoiled && !isShareable(value)) this.#fail(cannotCross(value));
    this.#result.bytes += bytes;
    this.#opaque ??= [];
    this.#opaque.push({ value, path: [...this.#path], isSpoiled });
    return this.#remember(value, value);
  }

  #copyByHand(value: object, ancestry: Ancestry): object {
    if (!ArrayBuffer.isView(value)) this.#result.bytes += binaryBytes(value);
    const copy = cloneByHand(value, (buffer) => this.#copy(buffer, ancestry));
    if (copy) return copy;
    if (this.#isMoved(value)) return value;
    this.#fail(
      `${cannotCross(value)} With no structuredClone here, only the built-in data types are copied.`,
    );
  }

  #noteMark(value: object): void {
    const { noTransfers } = this.#policy;
    if (noTransfers) this.#fail(`${noTransfers}. Leave out transfer().`);
    this.#marked ??= [];
    this.#marked.push(value);
  }

  #isMoved(value: object): boolean {
    return this.#marked?.some((marked) => transferMarks.get(marked)!.includes(value)) ?? false;
  }

  #finishOpaque(): void {
    this.#result.hasOpaque = true;
    const marked = this.#marked ?? [];
    const transfer = [...new Set(marked.flatMap((value) => transferMarks.get(value)!))];
    // A mark holds for one call, whether or not that call succeeds.
    for (const value of marked) transferMarks.delete(value);
    if (typeof structuredClone === 'undefined') {
      const unmoved = detachByHand(transfer);
      if (unmoved.length) this.#result.transfers = unmoved;
    } else {
      cloneByEngine(this.#subject, this.#result, this.#opaque ?? [], transfer);
    }
  }

  #known(value: object): object | undefined {
    const index = this.#scanned.indexOf(value);
    return index < 0 ? this.#copies?.get(value) : this.#scanned[index + 1];
  }

  #remember<Copy extends object>(value: object, copy: Copy): Copy {
    if (this.#scanned.length < 2 * MAX_SCANNED) {
      this.#scanned.push(value, copy);
    } else {
      this.#copies ??= new Map();
      this.#copies.set(value, copy);
    }
    return copy;
  }

  #fail(problem: string): never {
    throw unsendable(this.#subject, this.#path, problem);
  }
}
