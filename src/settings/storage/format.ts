// The stored layout, which `docs/contributing/settings-format.md` describes, and the way to it from earlier ones.
import { isObject, isString } from '../../common/checks/shapes.js';
import type { Sealed } from './cipher.js';

/** The number of the layout, which is also the database's version. */
export const FORMAT = 3;

/** One setting, in the object store `values`. */
export interface Row {
  key: string;
  value: string | Sealed;
  /** Names the commit that wrote it. */
  revision: string | number;
}

/** The key of the one guard record in `values`: the app's version, and the name of the last commit. */
export type GuardKey = [version: number, revision: string];

/** Which keys a commit changed, in the object store `log`. With no `keys`, any may have changed. */
export interface LogEntry {
  sequence: number;
  version?: number;
  keys?: string[];
}

export const guardRecord = (key: GuardKey, claims: number[] = []): object => ({
  key,
  claims: ['guard', ...claims],
});

/** In the object store `meta`, this prefix and a key mark a setting that must not be imported any more. */
export const IMPORTED = 'imported:';
/** In place of a key: a page has looked for the items in `localStorage`. */
export const PAGE_HAS_LOOKED = '';

interface EarlierState {
  version?: number;
  imported?: string[];
}

interface Format2Commit extends EarlierState {
  sequence: number;
  version: number;
  changes: Partial<Row>[];
  clear?: boolean;
  snapshot?: boolean;
  expects?: { revisions: Map<string, number>; size?: number };
}

/** Format 2 kept every commit, with what it had read. One took effect only if that still held. */
function replayFormat2(commits: Format2Commit[]): EarlierState & { rows: Row[] } {
  const rows = new Map<string, Row>();
  const state: EarlierState = {};
  for (const { sequence, version, imported, changes, clear, snapshot, expects } of commits) {
    const { revisions = [], size = rows.size } = expects ?? {};
    const isMet = [...revisions].every(([key, revision]) => (rows.get(key)?.revision ?? 0) === revision);
    if (version < (state.version ?? 0) || size !== rows.size || !isMet) continue;
    state.version = version;
    state.imported = imported ?? state.imported;
    if (clear || snapshot) rows.clear();
    for (const { key, value, revision = sequence } of changes) {
      if (value === undefined) rows.delete(key!);
      else rows.set(key!, { key: key!, value, revision });
    }
  }
  return { ...state, rows: [...rows.values()] };
}

function isFormat2Commit(record: unknown): record is Format2Commit {
  if (!isObject(record) || typeof record.version !== 'number' || !Array.isArray(record.changes)) return false;
  const hasExpectation =
    !record.expects || (record.expects as { revisions: unknown }).revisions instanceof Map;
  return hasExpectation && record.changes.every((change) => isObject(change) && isString(change.key));
}

/** Reads the records one by one, so that a damaged one costs only itself. */
function readFormat2(
  log: IDBObjectStore,
  onDamage: OnDamage,
  onDone: (commits: Format2Commit[]) => void,
): void {
  const commits: Format2Commit[] = [];
  const listing = log.getAllKeys();
  listing.onsuccess = () => {
    for (const sequence of listing.result) {
      const request = log.get(sequence);
      request.onsuccess = () =>
        isFormat2Commit(request.result) ? commits.push(request.result) : onDamage(undefined);
      request.onerror = (event) => {
        event.preventDefault();
        event.stopPropagation();
        onDamage(request.error);
      };
    }
    // Requests are answered in order.
    log.count().onsuccess = () => onDone(commits);
  };
}

type OnDamage = (cause: unknown) => void;

/** Makes a new database, or converts one of an earlier format. It happens whole, or not at all. */
export function upgrade(transaction: IDBTransaction, fromFormat: number, onDamage: OnDamage): void {
  const open = (name: string, options?: IDBObjectStoreParameters): IDBObjectStore =>
    transaction.db.objectStoreNames.contains(name)
      ? transaction.objectStore(name)
      : transaction.db.createObjectStore(name, options);
  // The rows of format 1 stay where they are, so converting it needs no room.
  const values = open('values', { keyPath: 'key' });
  const log = open('log', { keyPath: 'sequence', autoIncrement: true });
  const meta = open('meta');
  values.createIndex('claims', 'claims', { unique: true, multiEntry: true });

  function keep({ version, imported = [] }: EarlierState): void {
    if (version !== undefined) values.put(guardRecord([version, '']));
    for (const key of imported) meta.put(true, IMPORTED + key);
  }

  if (fromFormat === 1) {
    const state = meta.get('state') as IDBRequest<EarlierState | undefined>;
    state.onsuccess = () => keep(state.result ?? {});
    meta.delete('state');
  } else if (fromFormat === 2) {
    readFormat2(log, onDamage, (commits) => {
      const { rows, ...state } = replayFormat2(commits);
      log.clear();
      for (const row of rows) values.put(row);
      keep(state);
    });
  }
}
