import { demandName } from '../common/errors/error.js';
import { idOf } from './options.js';
import { removeJournals } from './storage/journal.js';
import { storageFailed } from './storage/storage-errors.js';
import { outcomeOf } from './storage/transaction.js';

/** How long to wait for other copies to let go of a database that is empty already. */
const PATIENCE_MS = 1000;

function resultOf(request: IDBOpenDBRequest): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = (event) => {
      event.preventDefault();
      reject(request.error);
    };
  });
}

/** Empties a database of any format. Unlike deleting it, that waits for no copy whose thread is blocked. */
async function empty(id: string): Promise<void> {
  const connection = await resultOf(indexedDB.open(id));
  try {
    const names = [...connection.objectStoreNames];
    if (!names.length) return;
    const transaction = connection.transaction(names, 'readwrite', { durability: 'strict' });
    await outcomeOf(
      transaction,
      names.map((name) => transaction.objectStore(name).clear()),
    );
  } finally {
    connection.close();
  }
}

/**
 * Erases the store of that name, even if it is damaged, cannot be migrated, or is of a newer version. Its open copies
 * go back to the defaults, and their subscribers hear.
 *
 * @example
 * await deleteSettings('app');
 */
export async function deleteSettings(name: string): Promise<void> {
  demandName(name, "A store's name");
  const id = idOf(name);
  try {
    // If the database is too damaged to open, deleting it is all that can be done.
    const isEmpty = await empty(id).then(
      () => true,
      () => false,
    );
    const deleted = resultOf(indexedDB.deleteDatabase(id));
    // For the copies that could not open it.
    const channel = new BroadcastChannel(id);
    channel.postMessage({ kind: 'deleted' });
    channel.close();
    await (isEmpty ? Promise.race([deleted, new Promise((done) => setTimeout(done, PATIENCE_MS))]) : deleted);
  } catch (cause) {
    throw storageFailed({ name }, cause);
  } finally {
    removeItems(id);
  }
}

function removeItems(id: string): void {
  try {
    globalThis.localStorage?.removeItem(id);
    removeJournals(id, Infinity);
  } catch {
    // Where `localStorage` is blocked, it holds nothing.
  }
}
