// A copy has only an object's own, enumerable fields. If all its data is elsewhere, it arrives as `{}`.
import { isFunction, tagOf } from '../checks/shapes.js';

/** A private field in a class's source, or what compilers make of one: `field.set(this, …)` or `helper(this, …)`. */
const PRIVATE_FIELD = /\.#[\w$]+(?![\w$(])|(\.set|[^.\w$][\w$]+)\(this,/;

const sourceOfClass = (value: object): string => String(value.constructor);

/** A compiler's check of `new`, and its call of `super`, also take `this`. They name the class next. */
function hasPrivateField(prototype: object): boolean {
  const source = sourceOfClass(prototype).replace(/\(this,\s*([\w$]+)/g, (call, name) =>
    name === prototype.constructor.name ? '(' : call,
  );
  return PRIVATE_FIELD.test(source);
}

function givesData(instance: object, key: PropertyKey): boolean {
  try {
    const value: unknown = Reflect.get(instance, key);
    return value !== undefined && !isFunction(value);
  } catch {
    return true;
  }
}

/** Immer marks the classes that it may copy, and MobX keeps its books under symbols. */
const isLibraryMark = (key: PropertyKey): boolean =>
  typeof key === 'symbol' && /^(immer|mobx)/.test(key.description ?? '');

/** The values on a class's prototype are the same for all its instances, as the defaults of a protobuf message are. */
function keepsData(instance: object, prototype: object): boolean {
  const isOfClass = Object.hasOwn(prototype, 'constructor');
  const isShared = (key: PropertyKey): boolean =>
    isOfClass && !Object.getOwnPropertyDescriptor(prototype, key)!.get;
  const hasData = Reflect.ownKeys(prototype).some((key) => !isShared(key) && givesData(instance, key));
  return hasData || hasPrivateField(prototype);
}

/** Whether an instance of a class has no public field, and shows signs of data all the same. */
export function hidesAllData(instance: object): boolean {
  if (Object.keys(instance).length) return false;
  const prototypes: object[] = [];
  for (
    let each = Object.getPrototypeOf(instance) as object | null;
    each;
    each = Object.getPrototypeOf(each) as object
  ) {
    prototypes.push(each);
  }
  // The last prototype is `Object`'s, of whichever realm.
  prototypes.pop();
  if (!prototypes.length) return false;
  const hasOwnData = Reflect.ownKeys(instance).some((key) => !isLibraryMark(key) && givesData(instance, key));
  return hasOwnData || prototypes.some((prototype) => keepsData(instance, prototype));
}

/** Whether a value passes for a built-in one, as those of a polyfill do, and `structuredClone` makes something else of it. */
export function isSpoiledByEngine(value: object): boolean {
  if (ArrayBuffer.isView(value) || sourceOfClass(value).includes('[native code]')) return false;
  try {
    return hidesAllData(value) && tagOf(structuredClone!(value)) !== tagOf(value);
  } catch {
    // The engine refuses it by itself, unless it is moved.
    return false;
  }
}
