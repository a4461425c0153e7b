// A page that leaves may not get its last writes into IndexedDB. So it notes them in `localStorage` until they are
// committed, and the next page that opens the store finishes what is left. It notes each erasure, as that holds no secret.
// WebKit aborts even a transaction that has had its `commit()`, so there it also notes each plain value.
import { randomId } from '../../common/random-id.js';
import { isWebKit } from '../../common/webkit.js';
import type { Policy } from '../options.js';
import { type Changes, isErasure, type UnsettledWrite } from '../values/backend.js';
import type { Entries } from './entries.js';
import { canKeepNotes, type Note, readNotes, versionsWithNotes, writeNotes } from './notes.js';

/** What earlier pages have left unfinished. */
export interface Unfinished {
  /** These were made to the stored version of the values, so they come before a migration. */
  early: Changes;
  late: Changes;
  /** Call it once both are committed. */
  forget(): void;
}

const nameOf = ({ writer, order, key }: Note): string => JSON.stringify([writer, order, key]);

/** Whether no later commit has written the key. The writer's own revisions say which of its writes they hold. */
function isDue(note: Note, key: string, entries: Entries): boolean {
  const revision = entries.revisionOf(key);
  const [writer, order] = String(revision).split(' ');
  if (writer === note.writer) return Number(order) < note.order!;
  if (note.revision === undefined) return !note.except?.includes(key);
  return revision === note.revision && entries.stored(key) !== note.text;
}

/** The notes of one copy, and what that copy does with the notes of others. */
export class Journal {
  readonly #policy: Policy;
  readonly #writer = randomId();
  /** This copy's notes, as it has last stored them. */
  #notes: Note[] = [];
  /** The notes up to this order stay, though their writes have settled. */
  #keptOrder = 0;
  /** A copy finishes the notes that it finds as it first opens. A later note is left to its writer, or to the next page. */
  #hasFinishedNotes = false;

  constructor(policy: Policy) {
    this.#policy = policy;
  }

  /** Names a commit that holds this copy's writes up to `order`. */
  nameRevision(order: number | undefined): string {
    return order === undefined ? randomId() : `${this.#writer} ${order} ${randomId()}`;
  }

  /** Makes this copy's notes those of `writes`. There are no `entries` before the store is open. */
  note(writes: readonly UnsettledWrite[], entries: Entries | undefined, isLeaving: boolean): void {
    if (!canKeepNotes()) return;
    const notes = this.#notesOf(writes, entries, isLeaving);
    const describe = (list: Note[]): string => list.map((note) => `${nameOf(note)}${note.revision}`).join();
    if (describe(notes) === describe(this.#notes)) return;
    this.#notes = notes;
    const { id, version } = this.#policy;
    const all = [...readNotes(id, version).filter((note) => !this.#isOwn(note)), ...notes];
    if (!writeNotes(id, version, all))
      writeNotes(
        id,
        version,
        all.filter(({ text }) => isErasure(text)),
      );
  }

  /** A page that leaves may still hear that its commit was aborted, and its notes are then needed. */
  keepNotes(): void {
    this.#keptOrder = this.#notes.reduce((last, { order }) => Math.max(last, order!), this.#keptOrder);
  }

  /** These keys have been committed. A note that was left for one of them must not undo that. */
  noteCommit(keys: string[], entries: Entries): void {
    const { id, version } = this.#policy;
    const notes = readNotes(id, version);
    if (notes.every((note) => this.#isOwn(note))) return;
    const written = new Set(keys);
    const isOvertaken = (note: Note, key: string): boolean =>
      written.has(key) && !isDue({ ...note, revision: note.revision ?? '' }, key, entries);
    const remaining = notes.flatMap((note): Note | [] => {
      if (this.#isOwn(note)) return note;
      if (note.key !== undefined) return isOvertaken(note, note.key) ? [] : note;
      const except = new Set([...(note.except ?? []), ...keys.filter((key) => isOvertaken(note, key))]);
      return { ...note, except: [...except] };
    });
    writeNotes(id, version, remaining);
  }

  findUnfinished(entries: Entries, storedVersion: number | undefined): Unfinished {
    const { id, importLocalStorage } = this.#policy;
    const early: Changes = new Map();
    const late: Changes = new Map();
    const versions = this.#hasFinishedNotes ? [] : versionsWithNotes(id);
    const found = versions.map((version) => ({
      version,
      notes: readNotes(id, version).filter((note) => !this.#isOwn(note)),
    }));
    for (const { version, notes } of found) {
      for (const note of notes.filter(({ text }) => version === storedVersion || isErasure(text))) {
        const keys = note.key === undefined ? [...entries.keys(), ...importLocalStorage.keys()] : [note.key];
        const changes = note.key === undefined || version <= (storedVersion ?? 0) ? early : late;
        for (const key of keys) if (isDue(note, key, entries)) changes.set(key, note.text);
      }
    }
    const forget = (): void => {
      this.#hasFinishedNotes = true;
      for (const { version, notes } of found) {
        const names = new Set(notes.map(nameOf));
        writeNotes(
          id,
          version,
          readNotes(id, version).filter((note) => !names.has(nameOf(note))),
        );
      }
    };
    return { early, late, forget };
  }

  #isOwn({ writer, order }: Note): boolean {
    return writer === this.#writer && order! > this.#keptOrder;
  }

  /**
   * A copy that opens may finish a note at any moment. So until the page leaves, a key has no note that would pass an
   * earlier update of that key.
   */
  #notesOf(writes: readonly UnsettledWrite[], entries: Entries | undefined, isLeaving: boolean): Note[] {
    const writer = this.#writer;
    const notesValues = !!entries && isWebKit();
    const byKey = new Map<string | undefined, Note>();
    const keysOfUpdates = new Set<string>();
    for (const write of writes) {
      const { kind, order, changes } = write;
      if (kind === 'update' && !isLeaving) {
        const { keys } = write;
        if (keys === 'all') break;
        for (const key of keys) keysOfUpdates.add(key);
      }
      if (kind === 'update' || order <= this.#keptOrder) continue;
      if (kind === 'clear' && !entries) {
        byKey.clear();
        byKey.set(undefined, { writer, order });
        continue;
      }
      for (const [key, text] of changes) {
        const isNoted = isErasure(text) || (notesValues && !this.#policy.encrypts(key));
        if (isNoted && !keysOfUpdates.has(key))
          byKey.set(key, { key, text, revision: entries?.revisionOf(key), writer, order });
      }
    }
    return [...byKey.values()];
  }
}

export function removeJournals(id: string): void {
  for (const version of versionsWithNotes(id)) writeNotes(id, version, []);
}
