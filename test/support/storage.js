// Ways to look at a store from outside, and to stage its faults.
import { openDB } from 'idb';
import { remoteControl } from './remote-control.js';
import { startWorker } from './rig.js';
import { range } from './waiting.js';

export async function raw(name, action, format = 3, upgrade) {
  const database = await openDB(`krelay-settings:${name}`, format, { upgrade });
  try {
    return await action(database);
  } finally {
    database.close();
  }
}

export const valuesOf = (settings) =>
  Object.fromEntries(settings.keys().map((key) => [key, settings.get(key)]));

/** `'stored'`, or the code with which the write was refused. */
export const outcomeOf = (write) =>
  write.then(
    () => 'stored',
    ({ code }) => code,
  );

/** The value in a key's row, as it is stored. */
export const storedValue = (name, key) =>
  raw(name, async (database) => (await database.get('values', key))?.value);

/** All that the origin holds for a store, as one text: every record, decrypted where it can be, and `localStorage`. */
export function everythingStored(name) {
  return raw(name, async (database) => {
    const secret = await database.get('meta', 'secret');
    const records = await Promise.all([...database.objectStoreNames].map((store) => database.getAll(store)));
    const decrypt = async ({ key, value }) => {
      const additionalData = new TextEncoder().encode(JSON.stringify([name, key]));
      const parameters = { name: 'AES-GCM', iv: value.nonce, additionalData };
      return new TextDecoder().decode(await crypto.subtle.decrypt(parameters, secret, value.data));
    };
    const decrypted = await Promise.all(
      records
        .flat()
        .filter((record) => record.value?.nonce)
        .map(decrypt),
    );
    return JSON.stringify([records, decrypted, { ...globalThis.localStorage }]);
  });
}

/** Commits one plain value as another copy would, but announces nothing. Its requests are issued at once. */
export function commitUnannounced(database, key, text) {
  const transaction = database.transaction(['values', 'log'], 'readwrite');
  const [values, revision] = [transaction.objectStore('values'), String(Math.random())];
  transaction.objectStore('log').add({ keys: [key] });
  values.put({ key, value: text, revision });
  values.delete(IDBKeyRange.lowerBound([]));
  values.add({ key: [1, revision], claims: ['guard'] });
  return transaction.done;
}

/** Runs `action` with a method of the platform replaced. */
export async function whileReplaced(prototype, method, replace, action) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    return replace.call(this, () => original.apply(this, args), ...args);
  };
  try {
    return await action();
  } finally {
    prototype[method] = original;
  }
}

export async function withWorkers(count, body) {
  const workers = range(count).map(() => startWorker('settings'));
  try {
    await body(workers.map(remoteControl), workers);
  } finally {
    for (const worker of workers) worker.terminate();
  }
}

/**
 * Runs `action` while commits fail as the browser's do: later, and whole. `faultOf` gets the rows that a commit has put,
 * and its transaction. It returns the name of an error, or nothing. A transaction that only deletes always commits.
 */
export function whileCommitsFail(faultOf, action) {
  const rowsOf = new WeakMap();
  function noteRow(proceed, row) {
    rowsOf.set(this.transaction, [...(rowsOf.get(this.transaction) ?? []), row]);
    return proceed();
  }
  function commitOrFail(proceed) {
    const name = rowsOf.has(this) && faultOf(rowsOf.get(this), this);
    if (!name) return proceed();
    Object.defineProperty(this, 'error', { value: new DOMException('Staged', name) });
    this.abort();
  }
  return whileReplaced(IDBObjectStore.prototype, 'put', noteRow, () =>
    whileReplaced(IDBObjectStore.prototype, 'add', noteRow, () =>
      whileReplaced(IDBTransaction.prototype, 'commit', commitOrFail, action),
    ),
  );
}

/** Text for which `noRoomForLarge` finds no room. */
export const LARGE = 'x'.repeat(5000);

export const noRoomForLarge = (rows) =>
  rows.some(({ value }) => (value?.data?.byteLength ?? value?.length) >= LARGE.length) &&
  'QuotaExceededError';
