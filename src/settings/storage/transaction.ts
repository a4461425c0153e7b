import { isWebKit } from '../../common/webkit.js';

type StoreName = 'log' | 'meta' | 'values';
type Method = 'get' | 'getAll' | 'getAllKeys' | 'delete' | 'put' | 'add';

/** For each object store and method, the arguments of each request. They are issued in the order of their methods. */
export type Plan = Partial<Record<StoreName, Partial<Record<Method, unknown[][]>>>>;
export type Results = Record<StoreName, unknown[]>;

const STORES: StoreName[] = ['log', 'meta', 'values'];
const OPTIONS: IDBTransactionOptions = { durability: 'strict' };

export function nextEvent(target: EventTarget, ...types: string[]): Promise<Event> {
  return new Promise((resolve) => types.forEach((type) => target.addEventListener(type, resolve)));
}

/** These may only follow from another failure, which is then the one to report. */
const SECONDARY = ['ConstraintError', 'AbortError'];

/** Resolves once the transaction is committed, and every request has its result. */
export async function outcomeOf(transaction: IDBTransaction, requests: IDBRequest[]): Promise<void> {
  const { type } = await nextEvent(transaction, 'complete', 'abort');
  // Chromium may still be loading a large value when its transaction completes.
  if (type === 'complete') await answersTo(requests);
  // One failure aborts the rest, and Firefox and WebKit may name it on the request alone.
  const finished = requests.filter(({ readyState }) => readyState === 'done');
  const errors = [transaction, ...finished].flatMap(({ error }) => error ?? []);
  const [error] = errors.sort((a, b) => SECONDARY.indexOf(a.name) - SECONDARY.indexOf(b.name));
  if (error || type === 'abort') throw error ?? new Error('The browser aborted the transaction.');
}

async function answersTo(requests: IDBRequest[]): Promise<void> {
  const pending = requests.filter(({ readyState }) => readyState === 'pending');
  await Promise.all(pending.map((request) => nextEvent(request, 'success', 'error')));
}

/** Keeps a transaction open while its owner awaits other things, such as encryption. Every other copy waits meanwhile. */
export class HeldTransaction {
  readonly #transaction: IDBTransaction;
  #lastRequest: IDBRequest | undefined;
  #isReleased = false;

  constructor(connection: IDBDatabase) {
    this.#transaction = connection.transaction(STORES, 'readwrite', OPTIONS);
    this.#keepBusy();
  }

  /** A transaction takes requests only while it is answering one. */
  async whenActive(): Promise<IDBTransaction> {
    await answersTo([this.#lastRequest!]);
    return this.#transaction;
  }

  release(): void {
    this.#isReleased = true;
  }

  #keepBusy(): void {
    if (this.#isReleased) return;
    this.#lastRequest = this.#transaction.objectStore('meta').getKey('secret');
    this.#lastRequest.addEventListener('success', () => this.#keepBusy());
  }
}

/** The arguments of `Reflect.apply`. Calls on one object inherit it from a `Receiver`, so one assignment fills it in. */
type Call = object;
type Receiver = { 1?: IDBObjectStore | IDBTransaction };

function callOn(receiver: Receiver, method: unknown, args: unknown[] = []): Call {
  return { __proto__: receiver, 0: method, 2: args, length: 3 };
}

/**
 * Opens a transaction, issues its requests and, with `commits`, commits it. Chromium can freeze a worker as it enters
 * any function that is not the browser's own, even `map`, and in any loop of ours. A transaction that was open then
 * would hold everyone up. So all of it happens within one `map`, whose first call opens the transaction.
 */
function issue(
  open: () => IDBTransaction,
  plan: Plan,
  commits: boolean,
): [IDBTransaction, IDBRequest<unknown>[]] {
  const receivers: Record<StoreName | 'transaction', Receiver> = {
    log: {},
    meta: {},
    values: {},
    transaction: {},
  };
  let transaction: IDBTransaction | undefined;
  const requests = STORES.flatMap((store) =>
    Object.entries(plan[store] ?? {}).flatMap(([method, list]) =>
      list.map((args) => callOn(receivers[store], IDBObjectStore.prototype[method as Method], args)),
    ),
  );
  function begin(): void {
    transaction = open();
    receivers.transaction[1] = transaction;
    receivers.log[1] = transaction.objectStore('log');
    receivers.meta[1] = transaction.objectStore('meta');
    receivers.values[1] = transaction.objectStore('values');
  }
  const calls = [callOn({}, begin), ...requests];
  if (commits) calls.push(callOn(receivers.transaction, IDBTransaction.prototype.commit));
  try {
    const results = calls.map(
      Reflect.apply.bind(null, Reflect.apply, null) as (call: Call) => IDBRequest<unknown>,
    );
    return [transaction!, results.slice(1, 1 + requests.length)];
  } catch (error) {
    // What has been issued would otherwise be committed without the rest.
    transaction?.abort();
    throw error;
  }
}

/**
 * Runs a plan as one transaction. All its requests and its `commit()` are issued at once. The browser then needs nothing
 * more from this thread, which may block, freeze or die without holding anyone up. In a `held` transaction, a write
 * commits it, and a read leaves it open.
 */
export async function run(
  connection: IDBDatabase,
  mode: IDBTransactionMode,
  plan: Plan,
  held?: HeldTransaction,
): Promise<Results> {
  const staysOpen = held && mode === 'readonly';
  // WebKit needs this thread's help either way, and never frees a transaction whose worker ends after `commit()`.
  const commitsAtOnce = !staysOpen && (!isWebKit() || 'document' in globalThis);
  const heldTransaction = held && (await held.whenActive());
  if (!staysOpen) held?.release();
  const open = (): IDBTransaction => heldTransaction ?? connection.transaction(STORES, mode, OPTIONS);
  const [transaction, requests] = issue(open, plan, commitsAtOnce);

  await (staysOpen ? answersTo(requests) : outcomeOf(transaction, requests));
  const results: Results = { log: [], meta: [], values: [] };
  for (const { source, error, result } of requests) {
    if (error) throw error;
    results[(source as IDBObjectStore).name as StoreName].push(result);
  }
  return results;
}
