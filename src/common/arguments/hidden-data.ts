// A copy has only an object's own, enumerable fields. If all its data is elsewhere, it arrives as `{}`.
import { isFunction, tagOf } from '../checks/shapes.js';

/** A private field in a class's source, or what compilers make of one: `field.set(this, …)` or `helper(this, …)`. */
const PRIVATE_FIELD = /\.#|(\.set|[^.\w$][\w$]+)\(this,/;

const sourceOfClass = (value: object): string => String(value.constructor);

function keepsData(prototype: object): boolean {
  const members = Reflect.ownKeys(prototype).map((key) => Object.getOwnPropertyDescriptor(prototype, key)!);
  return members.some(({ value }) => !isFunction(value)) || PRIVATE_FIELD.test(sourceOfClass(prototype));
}

/** Whether an instance of a class has no public field, and shows signs of data all the same. */
export function hidesAllData(instance: object): boolean {
  if (Object.keys(instance).length) return false;
  let prototype = Object.getPrototypeOf(instance) as object | null;
  // The last prototype is `Object`'s, of whichever realm.
  for (
    ;
    prototype && Object.getPrototypeOf(prototype);
    prototype = Object.getPrototypeOf(prototype) as object
  ) {
    if (keepsData(prototype) || Reflect.ownKeys(instance).length) return true;
  }
  return false;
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
