import { isString } from '../../common/checks/shapes.js';
import type { Policy } from '../options.js';
import { type GuardKey, guardRecord, IMPORTED, type LogEntry, type Row } from './format.js';
import { causeOf, storageFailed } from './storage-errors.js';
import { HeldTransaction, type Plan, type Results, run } from './transaction.js';

/** What one transaction writes. A change with no value removes its key. */
export interface Change {
  key: string;
  value?: Row['value'];
}

export interface Writing {
  changes: Change[];
  clear?: boolean;
  /** The settings that must not be imported from now on. */
  imported: string[];
  /** Names the commit. */
  revision: string;
}

export interface Commit extends Writing {
  sequence: number;
  guard: GuardKey;
}

/** What one transaction has read. */
export interface Reading {
  guards: GuardKey[];
  log: LogEntry[];
  /** Anything may stand here if the database is damaged. */
  rows: unknown[];
  secret: unknown;
  imported: string[];
}

/** The log has at least this many of the last commits, and names the keys of each that has no more than this many. */
const LOG_LENGTH = 16;
const LOG_KEYS = 16;
/** Firefox may refuse a longer value by itself, for want of room, and go on with the rest of its transaction. */
const LARGE_LENGTH = 1000;

/** A guard's key is an array, and arrays sort after all other keys. */
const allRows = (): IDBKeyRange => IDBKeyRange.upperBound([], true);
const allGuards = (): IDBKeyRange => IDBKeyRange.lowerBound([]);
const isLarge = (value: Row['value']): boolean =>
  (isString(value) ? value.length : value.data.byteLength) > LARGE_LENGTH;

/** One connection to a store's database. Each method is one transaction. */
export class Database {
  readonly #connection: IDBDatabase;
  readonly #policy: Policy;
  #trimmedAt = 0;

  constructor(connection: IDBDatabase, policy: Policy) {
    this.#connection = connection;
    this.#policy = policy;
  }

  /** Reads the log from `position` on, and the rows of some keys, or all rows, or only the keys of all rows. */
  async read(position: number, wanted: string[] | 'rows' | 'keys', held?: HeldTransaction): Promise<Reading> {
    const { log, meta, values } = await this.#run('readonly', held, {
      log: { getAll: [[IDBKeyRange.lowerBound(position)]] },
      meta: { get: [['secret']], getAllKeys: [[]] },
      values: {
        get: Array.isArray(wanted) ? wanted.map((key) => [key]) : [],
        getAll: wanted === 'rows' ? [[allRows()]] : [],
        getAllKeys: wanted === 'keys' ? [[allRows()], [allGuards()]] : [[allGuards()]],
      },
    });
    const marks = (meta[1] as unknown[]).filter(isString).filter((key) => key.startsWith(IMPORTED));
    return {
      guards: values.pop() as GuardKey[],
      log: log[0] as LogEntry[],
      rows: values.flat().filter((row) => row !== undefined),
      secret: meta[0],
      imported: marks.map((mark) => mark.slice(IMPORTED.length)),
    };
  }

  /**
   * Commits, unless the store is of another version or, given `expected`, its guard is no longer that one.
   *
   * A unique index allows one guard record. The transaction deletes the guard that it expects, and adds its own. If
   * another guard is there, that request fails and aborts it. It comes last, as Firefox aborts for no other request.
   * For the same reason, a large row is first written as a stand-in, which the guard collides with if the row fails.
   */
  async write(
    writing: Writing,
    position: number,
    expected?: GuardKey[],
    held?: HeldTransaction,
  ): Promise<Commit | undefined> {
    const { changes, clear, imported, revision } = writing;
    const { version } = this.#policy;
    const guard: GuardKey = [version, revision];
    const rows = changes.flatMap(({ key, value }) => (value === undefined ? [] : { key, value, revision }));
    const standIns = rows
      .filter(({ value }) => isLarge(value))
      .map(({ key }, claim) => ({ key, claims: [claim] }));
    const removed = clear
      ? [allRows()]
      : changes.filter(({ value }) => value === undefined).map(({ key }) => key);
    const oldGuards = expected ?? [IDBKeyRange.bound([version], [version, []])];
    const namesKeys = !clear && changes.length <= LOG_KEYS;
    const entry = namesKeys ? { version, keys: changes.map(({ key }) => key) } : { version };
    try {
      const { log } = await this.#run('readwrite', held, {
        log: { delete: this.#findOldEntries(position), add: [[entry]] },
        meta: { put: imported.map((key) => [true, IMPORTED + key]) },
        values: {
          delete: [...removed, ...oldGuards].map((key) => [key]),
          put: [...standIns, ...rows].map((row) => [row]),
          add: [[guardRecord(guard, [...standIns.keys()])]],
        },
      });
      return { ...writing, sequence: log.at(-1) as number, guard };
    } catch (error) {
      if (causeOf(error) === 'ConstraintError') return undefined;
      throw error;
    }
  }

  /** Only deletes, which a full quota allows. With the log gone, a copy that looks reads all rows. */
  async erase(keys: string[]): Promise<void> {
    await this.#run('readwrite', undefined, {
      log: { delete: [[IDBKeyRange.lowerBound(0)]] },
      values: { delete: keys.map((key) => [key]) },
    });
  }

  /** Stores the encryption key, unless another copy was first. With `replace`, it takes the place of a damaged one. */
  async offerSecret(secret: CryptoKey, replace: boolean): Promise<void> {
    try {
      await this.#run('readwrite', undefined, { meta: { [replace ? 'put' : 'add']: [[secret, 'secret']] } });
    } catch (error) {
      if (causeOf(error) !== 'ConstraintError') throw error;
    }
  }

  hold(): HeldTransaction {
    return new HeldTransaction(this.#connection);
  }

  close(): void {
    this.#connection.close();
  }

  /** Not at every commit: in Chromium, deleting a range takes longer the more has been deleted there. */
  #findOldEntries(position: number): [IDBKeyRange][] {
    if (position < this.#trimmedAt + LOG_LENGTH) return [];
    this.#trimmedAt = position;
    return [[IDBKeyRange.upperBound(position - LOG_LENGTH)]];
  }

  #run(mode: IDBTransactionMode, held: HeldTransaction | undefined, plan: Plan): Promise<Results> {
    return run(this.#connection, mode, plan, held).catch((cause: unknown) => {
      throw storageFailed(this.#policy, cause);
    });
  }
}
