import { declarationOf, declarationOfError } from './classes.js';
import { CopiedObjects } from './copied-objects.js';
import { errorKindOf, fieldsOf, isError } from './errors.js';
import { isDense, kindOf } from './kinds.js';
import { DATA, type Packed } from './packed.js';
import type { Slot, Snapshot, SnapshotPolicy } from './parcel.js';
import { PlatformValues } from './platform-values.js';
import { jsonBytes, VALUE_BYTES } from './sizes.js';
import { transferMarks } from './transfer.js';
import { cannotCross, isUndeclared, type Path, type Subject, unsendable } from './unsendable.js';

type Holder = Slot['holder'];

/** What leads to a value: only plain objects and arrays, something else too, or an error. */
type Ancestry = 'plain' | 'other' | 'error';

/** Well within the stack of every engine's workers. */
export const MAX_DEPTH = 500;

const beyondPlain = (ancestry: Ancestry): Ancestry => (ancestry === 'plain' ? 'other' : ancestry);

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
  readonly #copies = new CopiedObjects();
  /** The fields of the converted instances whose data is not copied whole yet. */
  #unfinished: Set<object> | undefined;
  /** By copy. */
  #boxes: Map<object, object> | undefined;
  #platformValues: PlatformValues | undefined;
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
    this.#platformValues?.finish();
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
      // Each level of nesting takes few calls, as a worker's stack is small.
      if (this.#isReference(value, ancestry))
        store(holder, key, this.#setAside(holder, key, value as object));
      else if (typeof value === 'object') store(holder, key, this.#copy(value!, ancestry));
      else store(holder, key, this.#checkPrimitive(value));
    } catch (error) {
      if (ancestry !== 'error') throw error;
      delete holder[key];
      this.#path.length = depth;
    }
    this.#path.pop();
  }

  #isReference(value: unknown, ancestry: Ancestry): boolean {
    const isObject = typeof value === 'object' || typeof value === 'function';
    return isObject && ancestry === 'plain' && !!this.#policy.isReference?.(value as object);
  }

  /** For a value that is no object, and that JSON would not keep. */
  #checkPrimitive(value: unknown): unknown {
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
    const known = this.#copies.get(value);
    if (known) {
      if (this.#unfinished?.has(known)) this.#fail('is within its own toData(). Leave it out there.');
      this.#result.json = false;
      return this.#boxes?.get(known) ?? known;
    }
    if (transferMarks.has(value)) this.#getPlatformValues().noteMark(value);
    const copy = this.#copyByKind(value, ancestry);
    const address = this.#policy.findRow?.(value);
    if (!address) return copy;
    const row = ['date', 'platform', 'shared'].includes(kindOf(value)) ? this.#box(copy) : copy;
    this.#result.rows ??= [];
    this.#result.rows.push([row, ...address]);
    return row;
  }

  /** WebKit makes two objects of a date or a blob that stands in two places. A row stands in the list of rows too. */
  #box(copy: object): object {
    this.#boxes ??= new Map();
    this.#boxes.set(copy, this.#pack({ fields: { value: copy } }));
    return this.#boxes.get(copy)!;
  }

  #copyByKind(value: object, ancestry: Ancestry): object {
    const kind = kindOf(value);
    if (kind === 'object') return this.#copyPlain(value, ancestry);
    if (kind === 'array') return this.#copyArray(value as unknown[], ancestry);
    this.#result.json = false;
    switch (kind) {
      case 'date':
        return this.#copies.add(value, new Date((value as Date).getTime()));
      case 'map':
        return this.#copyMap(value as Map<unknown, unknown>, ancestry);
      case 'set':
        return this.#copySet(value as Set<unknown>, ancestry);
      case 'error':
        return this.#copyError(value as Error);
      case 'instance':
        return this.#copyInstance(value, ancestry);
      case 'converted':
        return this.#copyConverted(value);
      case 'refused':
        return this.#fail(isUndeclared(value));
      default:
        return this.#copyOpaque(value, ancestry, kind === 'shared');
    }
  }

  #copyArray(array: unknown[], ancestry: Ancestry): object {
    if (!isDense(array)) {
      this.#result.json = false;
      return this.#copyKeys(array, new Array(array.length), ancestry);
    }
    const copy = this.#copies.add(array, []);
    for (let index = 0; index < array.length; index++) this.#put(copy, index, array[index], ancestry);
    return copy;
  }

  /** A spread is far quicker than a store for each key. The symbol keys that it takes along go no further. */
  #copyPlain(source: object, ancestry: Ancestry): Holder {
    const copy: Holder = this.#copies.add(source, { ...source });
    for (const key in copy) {
      if (!Object.prototype.hasOwnProperty.call(copy, key)) continue;
      const bytes = jsonBytes(copy[key]);
      if (bytes) this.#result.bytes += bytes;
      else this.#put(copy, key, copy[key], ancestry);
    }
    return copy;
  }

  #copyKeys(source: object, copy: object, ancestry: Ancestry): object {
    this.#copies.add(source, copy);
    for (const key of Object.keys(source)) this.#put(copy, key, (source as Holder)[key], ancestry);
    return copy;
  }

  #copyMap(source: Map<unknown, unknown>, ancestry: Ancestry): object {
    const copy = this.#copies.add(source, new Map());
    const entries = this.#copyArray([...source], beyondPlain(ancestry)) as [unknown, unknown][];
    for (const [key, value] of entries) copy.set(key, value);
    return copy;
  }

  #copySet(source: Set<unknown>, ancestry: Ancestry): object {
    const copy = this.#copies.add(source, new Set());
    for (const item of this.#copyArray([...source], beyondPlain(ancestry)) as unknown[]) copy.add(item);
    return copy;
  }

  #copyError(source: Error): object {
    const fields = this.#copies.add(source, {});
    for (const [name, value] of fieldsOf(source)) this.#put(fields, name, value, 'error');
    return this.#pack({
      fields,
      errorKind: errorKindOf(source),
      className: declarationOfError(source)?.name,
    });
  }

  #copyInstance(source: object, ancestry: Ancestry): object {
    const fields = this.#copyPlain(source, beyondPlain(ancestry));
    return this.#pack({ fields, className: declarationOf(source)!.name });
  }

  /** Its data crosses whole or not at all, as `fromData` could make nothing of a part. */
  #copyConverted(source: object): object {
    const { name, conversion } = declarationOf(source)!;
    let data: unknown;
    try {
      data = conversion!.toData(source);
    } catch (cause) {
      if (isError(source)) return this.#copyError(source);
      this.#fail(`is an instance of "${name}", whose toData has thrown. ${String(cause)}`, cause);
    }
    const fields = this.#copies.add(source, {});
    this.#unfinished ??= new Set();
    this.#unfinished.add(fields);
    this.#put(fields, DATA, data, 'other');
    this.#unfinished.delete(fields);
    return this.#pack({ fields, className: name });
  }

  #pack(packed: Packed): object {
    this.#result.packed ??= [];
    this.#result.packed.push(packed);
    return packed.fields;
  }

  #copyOpaque(value: object, ancestry: Ancestry, isSpoiled: boolean): object {
    const values = this.#getPlatformValues();
    if (ancestry === 'error') values.check(value);
    const copy = values.add(value, isSpoiled, (buffer) => this.#copy(buffer, ancestry));
    return this.#copies.add(value, copy);
  }

  #getPlatformValues(): PlatformValues {
    this.#platformValues ??= new PlatformValues(this.#subject, this.#policy, this.#result, this.#path);
    return this.#platformValues;
  }

  #fail(problem: string, cause?: unknown): never {
    throw unsendable(this.#subject, this.#path, problem, cause);
  }
}
