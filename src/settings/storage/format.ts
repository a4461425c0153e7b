import type { Commit, Value } from './log.js';

/** The number of the stored layout, which is also the database's version. `docs/settings.md` describes it. */
export const FORMAT = 2;

interface Format1State {
  version: number;
  imported: string[];
}

/** Makes a new database, or turns the rows of format 1 into one commit. It happens whole, or not at all. */
export function upgrade(transaction: IDBTransaction, fromFormat: number): void {
  const { db } = transaction;
  const log = db.createObjectStore('log', { keyPath: 'sequence', autoIncrement: true });
  if (fromFormat === 0) {
    db.createObjectStore('meta');
    return;
  }
  const meta = transaction.objectStore('meta');
  const state = meta.get('state') as IDBRequest<Format1State | undefined>;
  const rows = transaction.objectStore('values').getAll() as IDBRequest<{ key: string; value: Value }[]>;
  rows.onsuccess = () => {
    if (state.result || rows.result.length) {
      const { version = 1, imported = [] } = state.result ?? {};
      const commit: Commit = {
        version,
        imported,
        changes: rows.result.map(({ key, value }) => ({ key, value })),
      };
      log.add(commit);
    }
    meta.delete('state');
    db.deleteObjectStore('values');
  };
}
