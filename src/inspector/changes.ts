// What a new state has changed, for the timeline.
import { binaryBytes } from '../common/arguments/sizes.js';
import { isObject, isString, tagOf } from '../common/checks/shapes.js';
import type { Slice } from '../model/common/patch.js';

const MAX_PATHS = 6;
const MAX_DEPTH = 6;
/** Roughly what a number takes in a message. */
const NUMBER_BYTES = 3;

function entriesOf(value: unknown): Map<unknown, unknown> | undefined {
  if (value instanceof Map) return value as Map<unknown, unknown>;
  return tagOf(value) === 'Object' ? new Map(Object.entries(value as object)) : undefined;
}

/** Where two states differ. What has not changed is the same object in both, so this looks at little. */
export function changedPaths(before: unknown, after: unknown): string[] {
  const paths: string[] = [];

  function compare(old: unknown, next: unknown, path: string, depth: number): void {
    if (Object.is(old, next) || paths.length > MAX_PATHS) return;
    const found = paths.length;
    if (depth < MAX_DEPTH) compareContents(old, next, path, depth + 1);
    if (paths.length === found) paths.push(path || 'the whole state');
  }

  function compareContents(old: unknown, next: unknown, path: string, depth: number): void {
    if (Array.isArray(old) && Array.isArray(next)) {
      if (old.length !== next.length) paths.push(`${path}[${old.length} → ${next.length} items]`);
      else
        next.forEach(
          (item, index) => item !== old[index] && compare(old[index], item, `${path}[${index}]`, depth),
        );
      return;
    }
    const oldEntries = entriesOf(old);
    const nextEntries = entriesOf(next);
    // Another row has taken the place, so its fields are no news.
    if (!oldEntries || !nextEntries || oldEntries.get('id') !== nextEntries.get('id')) return;
    for (const key of new Set([...nextEntries.keys(), ...oldEntries.keys()])) {
      const step = isObject(key) ? '(object)' : String(key);
      compare(oldEntries.get(key), nextEntries.get(key), path ? `${path}.${step}` : step, depth);
    }
  }

  compare(before, after, '', 0);
  return paths.length > MAX_PATHS ? [...paths.slice(0, MAX_PATHS), '…'] : paths;
}

function bytesOf(value: unknown): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + bytesOf(item), 0);
  if (isString(value)) return value.length + 2;
  return isObject(value) ? binaryBytes(value) : NUMBER_BYTES;
}

/** Roughly how much was sent for a state. */
export function sizeOf(slices: unknown[]): string {
  const bytes = bytesOf(
    (slices as Slice[]).map(({ kinds, layouts, counts, pieces, values, links, leaves }) => [
      kinds,
      layouts,
      counts,
      pieces,
      values,
      links,
      leaves.args,
    ]),
  );
  return bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`;
}
