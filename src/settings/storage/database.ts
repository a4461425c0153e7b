import type { Policy } from '../options.js';
import type { Commit, NumberedCommit } from './log.js';
import { storageFailed } from './storage-errors.js';
import { isWebKit } from './webkit.js';

/** All that one transaction does: perhaps a read of the log, and then one request. */
interface Plan {
  readAfter?: number;
  store: 'log' | 'meta';
  method: 'get' | 'add' | 'put' | 'delete';
  args: unknown[];
}

const isKey = (value: unknown): value is CryptoKey =>
  typeof CryptoKey !== 'undefined' && value instanceof CryptoKey;

function nextEvent(target: EventTarget, ...types: string[]): Promise<Event> {
  return new Promise((resolve) => types.forEach((type) => target.addEventListener(type, resolve)));
}

/** Resolves once the transaction is committed, and every request has its result. */
async function outcomeOf(transaction: IDBTransaction, requests: IDBRequest[]): Promise<void> {
  const answers = requests.map((request) => nextEvent(request, 'success', 'error'));
  const { type } = await nextEvent(transaction, 'complete', 'abort');
  // Chromium may still be loading a large value when its transaction completes.
  if (type === 'complete') await Promise.all(answers);
  // One failure aborts the rest, and Firefox may name it on the request alone.
  const finished = requests.filter(({ readyState }) => readyState === 'done');
  const errors = [transaction, ...finished].flatMap(({ error }) => error ?? []);
  const error = errors.find(({ name }) => name !== 'AbortError') ?? errors[0];
  if (error || type === 'abort') throw error ?? new Error('The browser aborted the transaction.');
}

/**
 * One connection to a store's database.
 *
 * Each method is one transaction, whose requests and `commit()` are all issued before the method returns. The
 * browser then needs nothing more from this thread, which may block, freeze or die without holding anyone up. Each
 * writes one record at most, as Firefox goes on to commit the other requests when one fails.
 */
export class Database {
  readonly #connection: IDBDatabase;
  readonly #policy: Policy;

  constructor(connection: IDBDatabase, policy: Policy) {
    this.#connection = connection;
    this.#policy = policy;
  }

  async read(position: number): Promise<{ commits: NumberedCommit[]; secret: CryptoKey | undefined }> {
    const { commits, result } = await this.#run({
      readAfter: position,
      store: 'meta',
      method: 'get',
      args: ['secret'],
    });
    return { commits, secret: isKey(result) ? result : undefined };
  }

  /** Resolves with the commits after `readAfter`, if that is given, and last with this one, numbered. */
  async append(commit: Commit, readAfter?: number): Promise<NumberedCommit[]> {
    const { commits, result } = await this.#run({ readAfter, store: 'log', method: 'add', args: [commit] });
    return [...commits, { ...commit, sequence: result as number }];
  }

  /** Puts a snapshot in the place of its last commit and, only once that has worked, deletes those before. */
  async compact(snapshot: NumberedCommit): Promise<void> {
    await this.#run({ store: 'log', method: 'put', args: [snapshot] });
    await this.#run({
      store: 'log',
      method: 'delete',
      args: [IDBKeyRange.upperBound(snapshot.sequence, true)],
    });
  }

  /** Stores the key unless another copy was first. Returns what a read gives back, as a browser may not keep one. */
  async offerSecret(secret: CryptoKey): Promise<CryptoKey> {
    const readSecret = async (): Promise<unknown> =>
      (await this.#run({ store: 'meta', method: 'get', args: ['secret'] })).result;
    const isDamaged = (value: unknown): boolean => value !== undefined && !isKey(value);
    const method = isDamaged(await readSecret()) ? 'put' : 'add';
    await this.#run({ store: 'meta', method, args: [secret, 'secret'] }).catch((error: Error) => {
      if ((error.cause as Error | undefined)?.name !== 'ConstraintError') throw error;
    });
    const stored = await readSecret();
    if (isKey(stored)) return stored;
    throw storageFailed(this.#policy, new Error('This browser did not keep the encryption key.'));
  }

  close(): void {
    this.#connection.close();
  }

  async #run({
    readAfter,
    store,
    method,
    args,
  }: Plan): Promise<{ commits: NumberedCommit[]; result: unknown }> {
    const mode = method === 'get' ? 'readonly' : 'readwrite';
    const range = readAfter === undefined ? undefined : IDBKeyRange.lowerBound(readAfter, true);
    // WebKit needs this thread's help either way, and never frees a transaction whose worker ends after `commit()`.
    const commitsAtOnce = !isWebKit() || 'document' in globalThis;
    try {
      // Only the browser's own functions may be called from here to `commit()`, and there must be no loop. Chromium
      // can freeze a worker as it enters any function of ours, and the transaction would then hold everyone up.
      const transaction = this.#connection.transaction(['log', 'meta'], mode, { durability: 'strict' });
      const reading = range && transaction.objectStore('log').getAll(range);
      const objectStore = transaction.objectStore(store);
      const request = Reflect.apply(objectStore[method], objectStore, args) as IDBRequest<unknown>;
      if (commitsAtOnce) transaction.commit();

      await outcomeOf(transaction, reading ? [reading, request] : [request]);
      return { commits: (reading?.result ?? []) as NumberedCommit[], result: request.result };
    } catch (cause) {
      throw storageFailed(this.#policy, cause);
    }
  }
}
