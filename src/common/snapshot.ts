import { tagOf } from './shapes.js';
import { transferMarks } from './transfer.js';
import { cannotCross, type Path, unsendable } from './unsendable.js';

export type Callback = (...args: unknown[]) => unknown;
type Holder = Record<string | number, unknown>;

/** A place in the copied arguments where a function stood, and which function. It holds `null` meanwhile. */
export type Slot = [holder: Holder, key: string | number, callback: number];

/** Arguments as they were at the moment of the call. */
export interface Snapshot {
  args: unknown[];
  /** Whether JSON keeps `args` exactly. */
  json: boolean;
  /** About how many values there are: what it will cost to read them. */
  weight: number;
  callbacks?: Callback[];
  slots?: Slot[];
  transfers?: object[];
}

/** What the destination of a snapshot allows, or wants to hear of. */
export interface SnapshotPolicy {
  noCallbacks?: boolean;
  noTransfers?: boolean;
  onInstance?(className: string): void;
}

/** Well within the stack of every engine's workers. */
const MAX_DEPTH = 500;
/** A longer string is quicker to clone than to escape and parse. */
const MAX_JSON_STRING = 4096;
/** Up to this many objects, a scan finds a repeated one sooner than a `Map` would. */
const MAX_SCANNED = 16;

/** The weight of a primitive that JSON keeps exactly, or 0 for any other value. */
function jsonWeight(value: unknown): number {
  if (typeof value === 'string') return value.length > MAX_JSON_STRING ? 0 : 1 + (value.length >> 5);
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0) ? 1 : 0;
  return typeof value === 'boolean' || value === null ? 1 : 0;
}

/**
 * Copies arguments as `structuredClone` would, but unwraps proxies, sets functions aside and moves what is
 * marked with `transfer`. Containers are copied by hand, which is also more than twice as fast; whatever else
 * they hold is left to the engine.
 */
export function snapshot(feature: string, method: string, args: unknown[], policy: SnapshotPolicy): Snapshot {
  let weight = 1;
  for (const value of args) {
    const added = jsonWeight(value);
    if (!added) return new Copier(feature, method, policy).run(args);
    weight += added;
  }
  return { args, json: true, weight };
}

class Copier {
  readonly #feature: string;
  readonly #method: string;
  readonly #policy: SnapshotPolicy;
  readonly #result: Snapshot = { args: [], json: true, weight: 0 };
  readonly #path: Path = [];
  /** Originals, each followed by its copy. */
  readonly #scanned: object[] = [];
  #copies: Map<object, object> | undefined;
  /** What only the engine can copy. */
  #opaque: [value: object, path: Path][] | undefined;
  #marked: object[] | undefined;
  #callbackIndexes: Map<Callback, number> | undefined;

  constructor(feature: string, method: string, policy: SnapshotPolicy) {
    this.#feature = feature;
    this.#method = method;
    this.#policy = policy;
  }

  run(args: unknown[]): Snapshot {
    const result = this.#result;
    const noCallbacks = this.#policy.noCallbacks;
    for (let index = 0; index < args.length; index++)
      this.#put(result.args, index, args[index], !noCallbacks);
    if (this.#callbackIndexes) result.callbacks = [...this.#callbackIndexes.keys()];
    if (this.#opaque || this.#marked) this.#cloneOpaque();
    return result;
  }

  /** Stores a copy of `value`. `plain` says that only plain objects and arrays lead to it. */
  #put(into: object, key: string | number, value: unknown, plain: boolean): void {
    const result = this.#result;
    const holder = into as Holder;
    const weight = jsonWeight(value);
    result.weight += weight || 1;
    if (!weight) {
      if (this.#path.push(key) > MAX_DEPTH) {
        this.#fail(this.#path.slice(0, 1), `nests deeper than ${MAX_DEPTH} levels. Flatten it.`);
      }
      if (typeof value === 'object') {
        value = this.#copy(value!, plain);
      } else {
        result.json = false;
        if (typeof value === 'function' && plain) {
          (result.slots ??= []).push([holder, key, this.#indexOf(value as Callback)]);
          value = null;
        } else if (typeof value === 'function' || typeof value === 'symbol') {
          this.#fail(this.#path, cannotCross(value));
        }
      }
      this.#path.pop();
    }
    // Assigning to `__proto__` would set the prototype.
    if (key === '__proto__') Object.defineProperty(holder, key, Object.getOwnPropertyDescriptor([value], 0)!);
    else holder[key] = value;
  }

  #copy(value: object, plain: boolean): object {
    const known = this.#known(value);
    if (known) {
      this.#result.json = false;
      return known;
    }
    if (transferMarks.has(value)) {
      if (this.#policy.noTransfers)
        this.#fail(this.#path, 'cannot move to several pages. Leave out transfer().');
      (this.#marked ??= []).push(value);
    }
    if (Array.isArray(value)) return this.#copyArray(value, plain);
    const prototype = Object.getPrototypeOf(value) as object | null;
    // The last test finds the plain objects of another realm.
    if (
      prototype === Object.prototype ||
      !prototype ||
      (!Object.getPrototypeOf(prototype) && tagOf(value) === 'Object')
    ) {
      return this.#copyPlain(value, plain);
    }
    if (tagOf(value) === 'Object') {
      this.#policy.onInstance?.(value.constructor?.name);
      return this.#copyKeys(value, {}, false);
    }
    this.#result.json = false;
    if (value instanceof Map || value instanceof Set) return this.#copyCollection(value);
    (this.#opaque ??= []).push([value, [...this.#path]]);
    return this.#remember(value, value);
  }

  #copyArray(array: unknown[], plain: boolean): object {
    // Holes and named properties are rare, and listing the keys of a long array is slow.
    if (array.includes(undefined) || Object.values(array).length !== array.length) {
      this.#result.json = false;
      return this.#copyKeys(array, new Array(array.length), plain);
    }
    const copy = this.#remember(array, []);
    for (let index = 0; index < array.length; index++) this.#put(copy, index, array[index], plain);
    return copy;
  }

  /** A spread is far quicker than a store for each key. The symbol keys that it takes along go no further. */
  #copyPlain(source: object, plain: boolean): object {
    const copy: Holder = this.#remember(source, { ...source });
    for (const key in copy) {
      if (!Object.prototype.hasOwnProperty.call(copy, key)) continue;
      const weight = jsonWeight(copy[key]);
      if (weight) this.#result.weight += weight;
      else this.#put(copy, key, copy[key], plain);
    }
    return copy;
  }

  #copyKeys(source: object, copy: object, plain: boolean): object {
    this.#remember(source, copy);
    for (const key of Object.keys(source)) this.#put(copy, key, (source as Holder)[key], plain);
    return copy;
  }

  #copyCollection(source: Map<unknown, unknown> | Set<unknown>): object {
    const copy = this.#remember(source, source instanceof Map ? new Map() : new Set());
    for (const entry of this.#copyArray([...source], false) as [unknown, unknown][]) {
      if (copy instanceof Map) copy.set(...entry);
      else copy.add(entry);
    }
    return copy;
  }

  #indexOf(callback: Callback): number {
    const indexes = (this.#callbackIndexes ??= new Map());
    if (!indexes.has(callback)) indexes.set(callback, indexes.size);
    return indexes.get(callback)!;
  }

  #known(value: object): object | undefined {
    const index = this.#scanned.indexOf(value);
    return index < 0 ? this.#copies?.get(value) : this.#scanned[index + 1];
  }

  #remember<Copy extends object>(value: object, copy: Copy): Copy {
    if (this.#scanned.length < 2 * MAX_SCANNED) this.#scanned.push(value, copy);
    else (this.#copies ??= new Map()).set(value, copy);
    return copy;
  }

  /** One clone of the whole, so that views still share their buffer and slots still point into `args`. */
  #cloneOpaque(): void {
    const result = this.#result;
    const transfer = [...new Set(this.#marked?.flatMap((value) => transferMarks.get(value)!))];
    // A mark holds for one call, whether or not that call succeeds.
    this.#marked?.forEach((value) => transferMarks.delete(value));
    try {
      const moved = structuredClone([result.args, result.slots, transfer] as const, { transfer });
      [result.args, result.slots] = moved;
      if (transfer.length) result.transfers = moved[2];
    } catch (cause) {
      for (const [value, path] of this.#opaque ?? []) {
        try {
          if (!transfer.includes(value)) structuredClone(value);
        } catch (cause) {
          this.#fail(path, cannotCross(value), cause);
        }
      }
      const path = this.#opaque?.find(
        ([value]) => transfer.includes(value) || ArrayBuffer.isView(value),
      )?.[1];
      this.#fail(
        path ?? [0],
        'cannot be moved. Give transfer() only transferable objects that are not detached.',
        cause,
      );
    }
  }

  #fail(path: Path, problem: string, cause?: unknown): never {
    throw unsendable(this.#feature, this.#method, path, problem, cause);
  }
}
