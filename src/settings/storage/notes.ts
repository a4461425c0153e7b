// The journal's items in `localStorage`. There is one for each store and version of the app.
import { isObject } from '../../common/checks/shapes.js';
import type { Row } from './format.js';

/** What one write does to one key. */
export interface Note {
  /** A note with no key stands for a `clear` before the store was open. */
  key?: string;
  /** Nothing removes the key. */
  text?: string;
  /** The key's revision before, unless the store was not open yet. */
  revision?: Row['revision'];
  /** The copy that has made the write, and the write's place among those of that copy. */
  writer?: string;
  order?: number;
  /** For a `clear`, the keys that others have written since. */
  except?: string[];
}

const prefixOf = (id: string): string => `${id}:unfinished:`;

/** A worker has none, and a page may be refused it. */
function findStorage(): Storage | undefined {
  try {
    return globalThis.localStorage;
  } catch {
    return undefined;
  }
}

export const canKeepNotes = (): boolean => !!findStorage();

export function versionsWithNotes(id: string): number[] {
  const items = Object.keys(findStorage() ?? {}).filter((item) => item.startsWith(prefixOf(id)));
  return items.map((item) => Number(item.slice(prefixOf(id).length)));
}

export function readNotes(id: string, version: number): Note[] {
  try {
    return (JSON.parse(findStorage()?.getItem(prefixOf(id) + version) ?? '[]') as Note[]).filter(isObject);
  } catch {
    // The item is damaged.
    return [];
  }
}

/** Returns whether there was room. If not, the item is gone. */
export function writeNotes(id: string, version: number, notes: Note[]): boolean {
  const item = prefixOf(id) + version;
  try {
    if (notes.length) findStorage()?.setItem(item, JSON.stringify(notes));
    else findStorage()?.removeItem(item);
    return true;
  } catch {
    localStorage.removeItem(item);
    return false;
  }
}
