// A store is a log of commits. Every copy replays it by the same rules, so all agree on what it holds, and on which
// commits took effect. That is what makes an update atomic with no lock. `docs/settings.md` has the format.
import type { Sealed } from './cipher.js';

export type Value = string | Sealed;

export interface Change {
  key: string;
  /** Nothing removes the key. */
  value?: Value;
  /** In a snapshot, the sequence number of the commit that wrote the value. */
  revision?: number;
}

/** What a commit was computed from. It takes effect only if that is still so. */
export interface Expectation {
  /** The revision of each key that was read, or 0 for one that was not stored. */
  revisions: Map<string, number>;
  /** How many keys were stored, if they were listed. */
  size?: number;
}

export interface Commit {
  /** The app's `version`. A commit of a lower one than the store has takes no effect. */
  version: number;
  changes: Change[];
  /** Whether all is removed first. */
  clear?: boolean;
  /** Whether it stands for all commits up to its own number, which have been deleted. */
  snapshot?: boolean;
  expects?: Expectation;
  /** All the settings that `importLocalStorage` is done with. */
  imported?: string[];
}

export interface NumberedCommit extends Commit {
  sequence: number;
}

export interface Entry {
  value: Value;
  revision: number;
}

/** A store up to this size is quick to write out whole. */
const SMALL_BYTES = 64 * 1024;
const COMMIT_BYTES = 100;
const KEY_BYTES = 30;

function sizeOf(key: string, value: Value | undefined): number {
  // A damaged value may be anything.
  return KEY_BYTES + key.length + (typeof value === 'string' ? value.length : (value?.data?.byteLength ?? 0));
}

/** What the commits up to `position` amount to. */
export class Log {
  position = 0;
  /** Nothing, for a new store. */
  version: number | undefined;
  imported: string[] = [];
  readonly entries = new Map<string, Entry>();
  #liveBytes = 0;
  #storedBytes = 0;
  /** Whether earlier commits still hold a value that has been removed, or encrypted, since. */
  #holds = { removed: false, unencrypted: false };

  /** Whether the commits so far should be replaced by a snapshot. */
  get needsCompacting(): boolean {
    if (this.#holds.unencrypted || (this.#holds.removed && this.#liveBytes <= SMALL_BYTES)) return true;
    return this.#storedBytes > 2 * this.#liveBytes + SMALL_BYTES;
  }

  /** Replays the next commit, and adds the keys that it changes to `changed`. Returns whether it took effect. */
  apply(commit: NumberedCommit, changed: Set<string>): boolean {
    const { sequence, changes, expects } = commit;
    this.position = sequence;
    this.#storedBytes += COMMIT_BYTES + KEY_BYTES * (expects?.revisions.size ?? 0);
    for (const { key, value } of changes) this.#storedBytes += sizeOf(key, value);
    if (commit.version < (this.version ?? 0) || (expects && !this.#meets(expects))) return false;

    this.version = commit.version;
    this.imported = commit.imported ?? this.imported;
    if (commit.clear || commit.snapshot) {
      const kept = new Set(changes.map(({ key }) => key));
      for (const key of [...this.entries.keys()]) {
        if (!kept.has(key)) this.#put(key, undefined, changed);
      }
    }
    for (const { key, value, revision = sequence } of changes) {
      this.#put(key, value === undefined ? undefined : { value, revision }, changed);
    }
    if (commit.snapshot) this.noteCompacted();
    return true;
  }

  revisionOf(key: string): number {
    return this.entries.get(key)?.revision ?? 0;
  }

  toSnapshot(): NumberedCommit {
    const changes = [...this.entries].map(([key, { value, revision }]) => ({ key, value, revision }));
    return {
      sequence: this.position,
      version: this.version!,
      snapshot: true,
      imported: this.imported,
      changes,
    };
  }

  noteCompacted(): void {
    this.#storedBytes = this.#liveBytes;
    this.#holds = { removed: false, unencrypted: false };
  }

  #meets({ revisions, size = this.entries.size }: Expectation): boolean {
    return (
      size === this.entries.size &&
      [...revisions].every(([key, revision]) => this.revisionOf(key) === revision)
    );
  }

  #put(key: string, entry: Entry | undefined, changed: Set<string>): void {
    const old = this.entries.get(key);
    if (old?.revision === entry?.revision) return;
    changed.add(key);
    if (old) this.#liveBytes -= sizeOf(key, old.value);
    if (entry) {
      this.entries.set(key, entry);
      this.#liveBytes += sizeOf(key, entry.value);
      if (typeof old?.value === 'string' && typeof entry.value !== 'string') this.#holds.unencrypted = true;
    } else {
      this.entries.delete(key);
      this.#holds.removed = true;
    }
  }
}
