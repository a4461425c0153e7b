// WebKit aborts the transactions of a page that leaves, even after `commit()`. So there a page also notes each plain
// edit in `localStorage` until it is committed, and the next page that opens the store finishes what is left.
import { isWebKit } from '../../common/webkit.js';
import type { Policy } from '../options.js';
import type { Changes, Edit } from '../values/backend.js';
import type { Entries } from './entries.js';

interface Note {
  key: string;
  /** Nothing removes the key. */
  text?: string;
  /** The key's revision before. If that has moved on, the edit was committed or has been overwritten. */
  revision: string | number;
}

function keepsJournal(): boolean {
  try {
    return isWebKit() && !!globalThis.localStorage;
  } catch {
    // It is blocked.
    return false;
  }
}

const itemOf = ({ id, version }: Policy): string => `${id}:unfinished:${version}`;

function readNotes(policy: Policy): Map<string, Note> {
  try {
    const notes = JSON.parse(localStorage.getItem(itemOf(policy)) ?? '[]') as Note[];
    return new Map(notes.map((note) => [note.key, note]));
  } catch {
    return new Map();
  }
}

function changeNotes(policy: Policy, change: (notes: Map<string, Note>) => void): void {
  const notes = readNotes(policy);
  change(notes);
  try {
    if (notes.size) localStorage.setItem(itemOf(policy), JSON.stringify([...notes.values()]));
    else localStorage.removeItem(itemOf(policy));
  } catch {
    // The edit is on its way to the database all the same. It only lacks its safeguard.
  }
}

function forget(policy: Policy, finished: Note[]): void {
  changeNotes(policy, (notes) => {
    for (const { key, text } of finished) {
      if (notes.get(key)?.text === text) notes.delete(key);
    }
  });
}

/** Notes an edit until the returned function is called. */
export function noteEdit(policy: Policy, entries: Entries, { changes, clear }: Edit): () => void {
  if (!keepsJournal()) return () => {};
  const added = [...changes].map(([key, text]) => ({ key, text, revision: entries.revisionOf(key) }));
  changeNotes(policy, (notes) => {
    if (clear) notes.clear();
    for (const note of added) notes.set(note.key, note);
  });
  return () => forget(policy, added);
}

/** The edits that an earlier page left unfinished, and what to call once they are committed. */
export function findUnfinished(policy: Policy, entries: Entries): { changes: Changes; forget(): void } {
  const notes = keepsJournal() ? [...readNotes(policy).values()] : [];
  const isDue = ({ key, text, revision }: Note): boolean =>
    entries.stored(key) !== text && entries.revisionOf(key) === revision;
  return {
    changes: new Map(notes.filter(isDue).map(({ key, text }) => [key, text])),
    forget() {
      if (notes.length) forget(policy, notes);
    },
  };
}

/** Removes the notes of the app's versions below `version`, which no page will finish. */
export function removeJournals(id: string, version: number): void {
  if (!keepsJournal()) return;
  const prefix = `${id}:unfinished:`;
  for (const item of Object.keys(localStorage)) {
    if (item.startsWith(prefix) && Number(item.slice(prefix.length)) < version) localStorage.removeItem(item);
  }
}
