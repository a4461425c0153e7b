import { type Kind, kindOf } from './kinds.js';

const WITH_FIELDS: Kind[] = ['array', 'object', 'instance', 'error'];

/**
 * Makes a function that puts the replacement of each object wherever that object stands within a value, which it changes
 * in place. It does not look into a replacement. `finish` runs once for each object, after all within that object. If
 * `finish` throws, the function can be called again.
 */
export function createReplacer(
  replacementOf: (value: object) => object,
  finish?: (value: object) => void,
): (value: unknown) => unknown {
  const seen = new Set<object>();

  function replaceWithin(value: object): void {
    const kind = kindOf(value);
    if (kind === 'map' || kind === 'set') {
      const collection = value as Map<unknown, unknown> | Set<unknown>;
      const entries = [...collection.entries()].map((entry) => entry.map(replace));
      collection.clear();
      for (const [key, item] of entries) {
        if ('set' in collection) collection.set(key, item);
        else collection.add(item);
      }
    } else if (WITH_FIELDS.includes(kind)) {
      for (const [key, member] of Object.entries(value)) {
        const replaced = replace(member);
        if (replaced !== member) Reflect.set(value, key, replaced);
      }
    }
  }

  function replace(value: unknown): unknown {
    if (typeof value !== 'object' || !value) return value;
    if (!seen.has(value)) {
      seen.add(value);
      try {
        replaceWithin(value);
        finish?.(value);
      } catch (error) {
        seen.delete(value);
        throw error;
      }
    }
    return replacementOf(value);
  }

  return replace;
}
