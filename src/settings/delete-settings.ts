import { demandName } from '../common/errors/error.js';
import { noteWrite } from '../common/wire/shared-stores.js';
import { idOf } from './options.js';
import { evictCachedWorkers } from './storage/connect.js';
import { reopenings } from './storage/follower.js';
import { removeJournals } from './storage/journal.js';
import { storageFailed } from './storage/storage-errors.js';
import { nextEvent, outcomeOf } from './storage/transaction.js';

/** How long to wait for other copies to let go of a database that is empty already. */
const PATIENCE_MS = 1000;
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));

function resultOf(request: IDBOpenDBRequest): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = (event) => {
      event.preventDefault();
      reject(request.error);
    };
  });
}

/** Unlike deleting the database, emptying it waits for no copy whose thread is blocked. The others have let go by then. */
async function emptyOnDeletion(connection: IDBDatabase): Promise<void> {
  await nextEvent(connection, 'versionchange', 'close');
  const names = [...connection.objectStoreNames];
  if (!names.length) return;
  const transaction = connection.transaction(names, 'readwrite', { durability: 'strict' });
  await outcomeOf(
    transaction,
    names.map((name) => transaction.objectStore(name).clear()),
  );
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
  removeItems(id);
  try {
    evictCachedWorkers(id);
    // If the database is too damaged to open, deleting it is all that can be done.
    const connection = await resultOf(indexedDB.open(id)).catch(() => {});
    const deleted = resultOf(indexedDB.deleteDatabase(id)).then(() => Promise.all(reopenings));
    // For the copies that could not open it.
    const channel = new BroadcastChannel(id);
    channel.postMessage({ kind: 'deleted' });
    channel.close();
    const emptied = connection ? emptyOnDeletion(connection).finally(() => connection.close()) : deleted;
    await Promise.race([deleted, emptied.then(pause, () => deleted)]);
    noteWrite(id);
  } catch (cause) {
    throw storageFailed({ name }, cause);
  }
}

function removeItems(id: string): void {
  try {
    globalThis.localStorage?.removeItem(id);
    removeJournals(id);
  } catch {
    // Where `localStorage` is blocked, it holds nothing.
  }
}
