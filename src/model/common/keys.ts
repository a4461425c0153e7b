import { demand } from '../../common/errors/error.js';

/** Only a key with a cycle is likely to go deeper. */
const MAX_DEPTH = 32;

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** A text that two keys share only if they are equal. A property that is `undefined` counts as missing. */
export function textOfKey(key: unknown, depth = 0): string {
  const isContainer = typeof key === 'object' && key !== null;
  const isValid = isContainer
    ? depth < MAX_DEPTH && (Array.isArray(key) || isPlain(key))
    : typeof key !== 'function' && typeof key !== 'symbol';
  demand(isValid, 'The key of an instance', 'a primitive, or arrays and plain objects of primitives');
  if (typeof key === 'string') return JSON.stringify(key);
  if (!isContainer) return typeof key === 'bigint' ? `${key}n` : String(key);
  if (Array.isArray(key)) return `[${Array.from(key, (item) => textOfKey(item, depth + 1)).join()}]`;
  const fields = Object.entries(key)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${JSON.stringify(name)}:${textOfKey(value, depth + 1)}`);
  return `{${fields.sort().join()}}`;
}
