import { type IDBPDatabase, openDB, unwrap } from 'idb';
import { KRelayError } from '../common/errors/error.js';
import type { Changes } from './backend.js';
import type { Sealed } from './cipher.js';

/** The number of the stored layout, which is also the database's version. `docs/settings.md` describes it. */
const FORMAT = 1;

export interface Row {
  key: string;
  /** That of the commit which wrote it. */
  revision: string;
  value: string | Sealed;
}

export interface State {
  /** The app's `version`. */
  version: number;
  /** The settings that `importLocalStorage` is done with. */
  imported: string[];
  /** Random, and new with each commit, so that it does not repeat even if the database is deleted. */
  revision: string;
  /** The commit before, and the keys that have changed since: all that a copy which is one behind has to read. */
  previous?: string;
  changed: string[];
}

export interface Reading {
  state: State | undefined;
  secret: CryptoKey | undefined;
  rows: Row[];
  /** The keys that were looked up, unless `rows` is all that there is. */
  keys: string[] | undefined;
}

/** Past this many keys, one read of everything is quicker than a read of each. */
const MAX_LOOKUPS = 100;

export function newerVersion(name: string, cause?: unknown): KRelayError {
  const message = `The settings ${name} were stored by a newer version of this app, and are left as they are. Reload to get it.`;
  return new KRelayError('newer-version', message, { cause });
}

/** One store's IndexedDB database. Each method is one transaction. */
export class Database {
  readonly #name: string;
  #connection: IDBPDatabase | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  /** Reads what has changed since the commit `known`. */
  read(known: string | undefined): Promise<Reading> {
    return this.#use(async (database) => {
      const transaction = database.transaction(['meta', 'values']);
      const [meta, values] = [transaction.objectStore('meta'), transaction.objectStore('values')];
      const load = async (): Promise<Reading> => {
        const [state, secret] = (await Promise.all([meta.get('state'), meta.get('secret')])) as [
          State?,
          unknown?,
        ];
        const isNext = known && state?.previous === known && state.changed.length <= MAX_LOOKUPS;
        const keys = known && state?.revision === known ? [] : isNext ? state.changed : undefined;
        const rows = (await (keys
          ? Promise.all(keys.map((key) => values.get(key)))
          : values.getAll())) as Row[];
        return {
          state,
          secret: secret instanceof CryptoKey ? secret : undefined,
          rows: rows.filter(Boolean),
          keys,
        };
      };
      return (await Promise.all([load(), transaction.done]))[0];
    });
  }

  /** Returns what a read gives back, as a browser may accept a key and then fail to keep it. */
  saveSecret(secret: CryptoKey): Promise<CryptoKey> {
    return this.#use(async (database) => {
      await database.put('meta', secret, 'secret');
      const saved: unknown = await database.get('meta', 'secret');
      if (saved instanceof CryptoKey) return saved;
      throw new Error('This browser did not keep the encryption key.');
    });
  }

  /** Commits, and returns `true`; or returns `false` if the latest commit is no longer `state.previous`. */
  commit(state: State, rows: Changes<Row>): Promise<boolean> {
    return this.#use(async (database) => {
      const transaction = database.transaction(['meta', 'values'], 'readwrite', { durability: 'strict' });
      const write = async (): Promise<boolean> => {
        const latest = ((await transaction.objectStore('meta').get('state')) as State | undefined)?.revision;
        // It is already ours if the connection was lost just as a first attempt went through.
        if (latest !== state.previous) return latest === state.revision;
        // Unwrapped, since only the transaction's outcome matters, and a promise for each row is slow.
        const raw = unwrap(transaction) as IDBTransaction;
        const values = raw.objectStore('values');
        try {
          for (const [key, row] of rows) void (row ? values.put(row) : values.delete(key));
          raw.objectStore('meta').put(state, 'state');
        } catch (error) {
          // Left alone, the transaction would commit the rows before the one that threw.
          raw.abort();
          throw error;
        }
        return true;
      };
      const [written, done] = await Promise.allSettled([write(), transaction.done]);
      if (written.status === 'rejected') throw written.reason;
      if (done.status === 'rejected') throw done.reason;
      return written.value;
    });
  }

  close(): void {
    this.#connection = void this.#connection?.close();
  }

  /** Browsers drop connections, Safari above all, so a failure of that kind gets one more try on a new one. */
  async #use<Result>(action: (database: IDBPDatabase) => Promise<Result>, mayRetry = true): Promise<Result> {
    this.#connection ??= await this.#open();
    try {
      return await action(this.#connection);
    } catch (cause) {
      const { name } = cause as Error;
      if (name === 'QuotaExceededError') {
        const message = `There is no room to store the settings ${this.#name}. Free some space, then write again.`;
        throw new KRelayError('storage-full', message, { cause });
      }
      if (!mayRetry || (name !== 'InvalidStateError' && name !== 'UnknownError')) {
        throw new KRelayError(
          'storage-failed',
          `The storage of the settings ${this.#name} failed. ${String(cause)}`,
          { cause },
        );
      }
      this.close();
      return this.#use(action, false);
    }
  }

  async #open(): Promise<IDBPDatabase> {
    try {
      return await openDB(`krelay-settings:${this.#name}`, FORMAT, {
        upgrade(database) {
          database.createObjectStore('meta');
          database.createObjectStore('values', { keyPath: 'key' });
        },
        blocking: () => this.close(),
      });
    } catch (cause) {
      if ((cause as Error).name === 'VersionError') throw newerVersion(this.#name, cause);
      const message = `IndexedDB would not open the settings ${this.#name}. The browser may block storage here. ${String(cause)}`;
      throw new KRelayError('storage-unavailable', message, { cause });
    }
  }
}
