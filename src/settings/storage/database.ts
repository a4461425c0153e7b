import type { Policy } from '../options.js';
import type { Commit, NumberedCommit } from './log.js';
import { storageFailed } from './storage-errors.js';
import { isWebKit } from './webkit.js';

interface Stores {
  log: IDBObjectStore;
  meta: IDBObjectStore;
}

const after = (position: number): IDBKeyRange => IDBKeyRange.lowerBound(position, true);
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
    const [commits, secret] = await this.#run('readonly', ({ log, meta }) => [
      log.getAll(after(position)),
      meta.get('secret'),
    ]);
    return { commits: commits as NumberedCommit[], secret: isKey(secret) ? secret : undefined };
  }

  /** Resolves with a list of this one commit, numbered. */
  async append(commit: Commit): Promise<NumberedCommit[]> {
    const [sequence] = await this.#run('readwrite', ({ log }) => [log.add(commit)]);
    return [{ ...commit, sequence: sequence as number }];
  }

  /** Resolves with all commits after `position`. The last is this one. */
  async readAndAppend(position: number, commit: Commit): Promise<NumberedCommit[]> {
    const [earlier, sequence] = await this.#run('readwrite', ({ log }) => [
      log.getAll(after(position)),
      log.add(commit),
    ]);
    return [...(earlier as NumberedCommit[]), { ...commit, sequence: sequence as number }];
  }

  /** Puts a snapshot in the place of its last commit and, only once that has worked, deletes those before. */
  async compact(snapshot: NumberedCommit): Promise<void> {
    await this.#run('readwrite', ({ log }) => [log.put(snapshot)]);
    await this.#run('readwrite', ({ log }) => [log.delete(IDBKeyRange.upperBound(snapshot.sequence, true))]);
  }

  /** Stores the key unless another copy was first. Returns what a read gives back, as a browser may not keep one. */
  async offerSecret(secret: CryptoKey): Promise<CryptoKey> {
    const readSecret = async (): Promise<unknown> =>
      (await this.#run('readonly', ({ meta }) => [meta.get('secret')]))[0];
    const isDamaged = (value: unknown): boolean => value !== undefined && !isKey(value);
    const method = isDamaged(await readSecret()) ? 'put' : 'add';
    await this.#run('readwrite', ({ meta }) => [meta[method](secret, 'secret')]).catch((error: Error) => {
      if ((error.cause as Error | undefined)?.name !== 'ConstraintError') throw error;
    });
    const stored = await readSecret();
    if (isKey(stored)) return stored;
    throw storageFailed(this.#policy, new Error('This browser did not keep the encryption key.'));
  }

  close(): void {
    this.#connection.close();
  }

  /** Resolves with the results of the requests that `issue` makes. */
  async #run(mode: IDBTransactionMode, issue: (stores: Stores) => IDBRequest[]): Promise<unknown[]> {
    try {
      const transaction = this.#connection.transaction(['log', 'meta'], mode, { durability: 'strict' });
      const requests = issue({ log: transaction.objectStore('log'), meta: transaction.objectStore('meta') });
      // WebKit needs this thread's help either way, and never frees a transaction whose worker ends after `commit()`.
      if (!isWebKit() || 'document' in globalThis) transaction.commit();
      await outcomeOf(transaction, requests);
      return requests.map((request) => request.result as unknown);
    } catch (cause) {
      throw storageFailed(this.#policy, cause);
    }
  }
}
