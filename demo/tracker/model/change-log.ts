import { type DBSchema, openDB } from 'idb';
import type { Account, IssueForm, NewIssue } from '../state';

export type Change =
  | { kind: 'add'; issues: NewIssue[] }
  | { kind: 'update'; id: number; form: IssueForm }
  | { kind: 'star'; id: number; account: Account; isStarred: boolean }
  | { kind: 'delete'; id: number };

/** All that anyone has saved, in order. Each tab applies it to the sample issues, and so gets the same result. */
export interface ChangeLog {
  /** The changes after the first `count`. */
  read(count: number): Promise<Change[]>;
  append(change: Change): Promise<void>;
  /** Calls `listener` when another tab has appended. */
  subscribe(listener: () => void): void;
}

interface Schema extends DBSchema {
  changes: { key: number; value: Change };
}

export async function openChangeLog(): Promise<ChangeLog> {
  const otherTabs = new BroadcastChannel('tracker-changes');
  // The keys count from 1, with no gaps.
  const database = await openDB<Schema>('tracker-changes', 1, {
    upgrade: (created) => created.createObjectStore('changes', { autoIncrement: true }),
  });
  return {
    read: (count) => database.getAll('changes', IDBKeyRange.lowerBound(count, true)),
    async append(change) {
      await database.add('changes', change);
      otherTabs.postMessage('');
    },
    subscribe: (listener) => otherTabs.addEventListener('message', listener),
  };
}
