// The one rule for what crosses threads. Commands, calls, streams and states all ask it.
import { tagOf } from '../checks/shapes.js';
import { declarationOf } from './classes.js';
import { isError } from './errors.js';
import { closeResources, isResource } from './resources.js';

type Container = 'array' | 'map' | 'set' | 'date';

export type Kind =
  | Container
  /** Its own, enumerable fields cross, and arrive as a plain object. */
  | 'object'
  | 'error'
  /** Its class is declared. Its own, enumerable fields cross. */
  | 'instance'
  /** Its class is declared with `toData` and `fromData`. */
  | 'converted'
  /** The engine copies it, as it does a buffer or a `Blob`, or else refuses it. */
  | 'platform'
  /** It cannot change, and the engine would spoil it, as it does a `File` that is written in JavaScript. */
  | 'shared'
  /** It is an instance of a class that is not declared. */
  | 'refused';

const CONTAINERS: Record<string, Container | undefined> = {
  Array: 'array',
  Map: 'map',
  Set: 'set',
  Date: 'date',
};
const SHAREABLE = ['Blob', 'File', 'SharedArrayBuffer', 'WebAssembly.Module'];
/** The methods of maps and sets that not every engine has yet. */
const RECENT_METHODS = /^(getOrInsert(Computed)?|is\w+(Of|From)|union|intersection|(symmetricD|d)ifference)$/;
const IMMER_STATE = /* @__PURE__ */ Symbol.for('immer-state');

/** By prototype, for the platform's classes of which the engine has copied an instance. */
const platformKinds = /* @__PURE__ */ new WeakMap<object, Kind>();

/** Whether a value cannot change, or is meant to be shared, so that the original can stand in for a copy. */
export const isShareable = (value: object): boolean => SHAREABLE.includes(tagOf(value));

/** Whether an array has neither holes nor named properties. Listing the keys of a long array is slow. */
export function isDense(array: unknown[]): boolean {
  if (Object.values(array).length !== array.length) return false;
  return !array.includes(undefined) || Object.keys(array).at(-1) === String(array.length - 1);
}

export const hasGetter = (value: object): boolean =>
  Object.keys(value).some((key) => !!Object.getOwnPropertyDescriptor(value, key)!.get);

/** The names of the getters that an object has from its classes. */
export function inheritedGetters(value: object): string[] {
  const getters: string[] = [];
  let prototype = Object.getPrototypeOf(value) as object | null;
  // The last prototype is `Object`'s, of whichever realm.
  while (prototype && Object.getPrototypeOf(prototype)) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (get) getters.push(name);
    }
    prototype = Object.getPrototypeOf(prototype) as object;
  }
  return getters;
}

/** Whether the value is a proxy of Vue, a draft of Immer, or an object that MobX observes. */
function isOfStore(value: object): boolean {
  if (Reflect.get(value, '__v_raw') || Reflect.get(value, IMMER_STATE)) return true;
  return Object.getOwnPropertySymbols(value).some(({ description }) => description === 'mobx administration');
}

/** Whether a class only stands in for a `Map` or a `Set`, as Svelte's do. It counts its own entries, and adds no member. */
function standsIn(prototype: object, builtIn: object): boolean {
  const isDirect = [builtIn, Object.prototype].includes(Object.getPrototypeOf(prototype) as object);
  const names = Object.getOwnPropertyNames(prototype);
  return (
    isDirect && names.includes('size') && names.every((name) => name in builtIn || RECENT_METHODS.test(name))
  );
}

/** A polyfill passes for the platform's class, but the engine makes a plain object of its instances. */
function tryEngine(value: object, prototype: object): Kind {
  if (ArrayBuffer.isView(value) || tagOf(value) === 'ArrayBuffer' || typeof structuredClone === 'undefined')
    return 'platform';
  try {
    const copy = structuredClone(value);
    if (isResource(copy)) closeResources([copy]);
    const spoiledKind = isShareable(value) ? 'shared' : 'refused';
    platformKinds.set(prototype, tagOf(copy) === tagOf(value) ? 'platform' : spoiledKind);
    return platformKinds.get(prototype)!;
  } catch {
    // It may be moved. Otherwise the engine refuses it again.
    return 'platform';
  }
}

/** By name, as each realm has its own classes. A test's fake timers put a subclass in place of `Date`. */
function isBuiltIn(value: object, prototype: object, tag: string): boolean {
  if (tag === 'Object') return false;
  const global = Reflect.get(globalThis, tag) as { prototype?: object } | undefined;
  return global?.prototype === prototype || tag.split('.').at(-1) === value.constructor?.name;
}

function kindOfUndeclared(value: object, prototype: object): Kind {
  const tag = tagOf(value);
  const container = CONTAINERS[tag];
  if (isBuiltIn(value, prototype, tag))
    return container ?? platformKinds.get(prototype) ?? tryEngine(value, prototype);
  if (isOfStore(value)) {
    // With decorators, MobX keeps all fields on the prototype, and a copy would be empty.
    const hasFields = Object.keys(value).length > 0 || !inheritedGetters(value).length;
    return container ?? (tag === 'Object' && hasFields ? 'object' : 'refused');
  }
  if (container === 'map' && standsIn(prototype, Map.prototype)) return container;
  if (container === 'set' && standsIn(prototype, Set.prototype)) return container;
  return 'refused';
}

export function kindOf(value: object): Kind {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype && !(Symbol.toStringTag in value)) return 'object';
  if (prototype === Array.prototype) return 'array';
  if (!prototype || !Object.getPrototypeOf(prototype)) {
    // valtio makes its maps and sets of plain objects.
    const container = CONTAINERS[tagOf(value)];
    return container === 'map' || container === 'set' ? container : 'object';
  }
  const declaration = declarationOf(value);
  if (declaration?.conversion) return 'converted';
  if (prototype === Date.prototype) return 'date';
  if (isError(value)) return 'error';
  return declaration ? 'instance' : kindOfUndeclared(value, prototype);
}
