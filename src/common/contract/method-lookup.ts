import { isReserved } from './contract.js';
import type { Callback } from '../arguments/parcel.js';

const builtIn = /* @__PURE__ */ new WeakMap<object, boolean>();

/** Whether a prototype is the platform's. Its class is native code, or else the global of its tag's name. */
function isBuiltIn(prototype: { [Symbol.toStringTag]?: string }): boolean {
  let known = builtIn.get(prototype);
  if (known === undefined) {
    const global = (globalThis as Record<string, unknown>)[prototype[Symbol.toStringTag]!];
    known =
      Object.hasOwn(prototype, 'constructor') &&
      (global === prototype.constructor || /\[native code]\s*}\s*$/.test(String(prototype.constructor)));
    builtIn.set(prototype, known);
  }
  return known;
}

/** The method that a command may reach: the implementation's own or one of its classes', never the platform's. */
export function findMethod(impl: object, name: string): Callback | undefined {
  if (isReserved(name)) return;
  let holder: object | null = impl;
  while (holder && !Object.hasOwn(holder, name)) holder = Object.getPrototypeOf(holder) as object | null;
  if (holder && holder !== impl && isBuiltIn(holder)) return;
  const method = (impl as Record<string, unknown>)[name];
  return typeof method === 'function' ? (method as Callback) : undefined;
}
