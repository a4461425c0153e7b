// Walks over plain objects and arrays, of which Redux states and actions are made.
import { tagOf } from '../common/checks/shapes.js';

export type Container = Record<string, unknown>;

/** A recursive walk gives up here, since the value may contain itself. */
export const MAX_DEPTH = 32;

/** Whether it is an array or a plain object, of any realm. */
export function isContainer(value: unknown): value is Container {
  if (typeof value !== 'object' || !value) return false;
  // Only `Array.prototype`, of any realm, is an array itself. The prototype of a subclass is not.
  if (Array.isArray(value)) return Array.isArray(Object.getPrototypeOf(value));
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isPlain = prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
  return isPlain && (!(Symbol.toStringTag in value) || tagOf(value) === 'Object');
}

/** A shallow copy of a container. Any other value is its own copy. */
export function copyOf(value: unknown): unknown {
  if (!isContainer(value)) return value;
  return Array.isArray(value) ? value.slice() : { ...value };
}

/** Whether two values are equal, down to `depth` levels, and identical below that. */
export function areEqual(first: unknown, second: unknown, depth: number): boolean {
  if (Object.is(first, second)) return true;
  if (!depth || !isContainer(first) || !isContainer(second)) return false;
  if (Array.isArray(first) !== Array.isArray(second)) return false;
  if (Array.isArray(first) && first.length !== second.length) return false;
  const keys = Object.keys(first);
  const otherKeys = Object.keys(second);
  return (
    keys.length === otherKeys.length &&
    keys.every((key, index) => key === otherKeys[index] && areEqual(first[key], second[key], depth - 1))
  );
}

/** The shortest list of keys that leads from `root` to that very object, through plain objects. */
export function findPath(root: unknown, target: object): string[] | undefined {
  if (root === target) return [];
  const paths = new Map<unknown, string[]>([[root, []]]);
  // The map grows during the loop.
  for (const [value, path] of paths) {
    if (!isContainer(value) || Array.isArray(value)) continue;
    for (const [key, member] of Object.entries(value)) {
      if (member === target) return [...path, key];
      if (!paths.has(member)) paths.set(member, [...path, key]);
    }
  }
  return undefined;
}

export function readPath(root: unknown, path: string[]): unknown {
  return path.reduce((value, key) => (value as Container | undefined)?.[key], root);
}
