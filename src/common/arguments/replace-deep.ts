import { isObject, tagOf } from '../checks/shapes.js';

/** Puts each replacement wherever its key stands within the roots, which are changed in place. */
export function replaceDeep(roots: unknown[], replacements: Map<unknown, object>): void {
  // A set's loop also visits what is added to it meanwhile.
  const containers = new Set(roots);
  function replace(value: unknown): unknown {
    if (isObject(value)) containers.add(value);
    return replacements.get(value) ?? value;
  }

  for (const container of containers) {
    if (container instanceof Map || container instanceof Set) {
      const entries = [...container.entries()];
      container.clear();
      for (const [key, value] of entries) {
        if (container instanceof Map) container.set(replace(key), replace(value));
        else container.add(replace(value));
      }
    } else if (Array.isArray(container) || tagOf(container) === 'Object') {
      for (const [key, value] of Object.entries(container!)) Reflect.set(container!, key, replace(value));
    }
  }
}
