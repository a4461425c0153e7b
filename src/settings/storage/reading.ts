import { isString, listOf } from '../../common/checks/shapes.js';
import type { Database, Reading } from './database.js';
import type { LogEntry } from './format.js';
import { causeOf } from './storage-errors.js';
import type { HeldTransaction } from './transaction.js';

/** The reading has the rows of `keys` or, with no `keys`, all rows. */
interface Difference {
  reading: Reading;
  keys: string[] | undefined;
}

/** The keys that have changed since `position`, unless the log cannot tell. */
function changedSince(position: number, [known, ...later]: LogEntry[]): string[] | undefined {
  if (known?.sequence !== position || !later.every(({ keys }) => listOf(isString)(keys))) return undefined;
  return [...new Set(later.flatMap(({ keys }) => keys!))];
}

async function readChanged(
  database: Database,
  position: number,
  held?: HeldTransaction,
): Promise<Difference> {
  let keys = position ? ([] as string[]) : undefined;
  // The rows and the log have to be of one transaction, so it reads again while the log names more keys.
  while (keys) {
    const reading = await database.read(position, keys, held);
    const changed = changedSince(position, reading.log);
    if (changed?.length === keys.length) return { reading, keys };
    keys = changed;
  }
  return { reading: await database.read(0, 'rows', held), keys };
}

/** Reads the rows one by one. One that cannot be read gets its error for a value. */
async function salvage(database: Database): Promise<Difference> {
  async function readRow(key: string): Promise<unknown[]> {
    try {
      return (await database.read(Infinity, [key])).rows;
    } catch (error) {
      if (causeOf(error) === 'InvalidStateError') throw error;
      return [{ key, value: error, revision: 'damaged' }];
    }
  }
  const listing = await database.read(0, 'keys');
  const rows = await Promise.all(listing.rows.filter(isString).map(readRow));
  return { reading: { ...listing, rows: rows.flat() }, keys: undefined };
}

/** Reads what has changed since the commit at `position`. One row that cannot be read does not hide the others. */
export function readSince(database: Database, position: number, held?: HeldTransaction): Promise<Difference> {
  const difference = readChanged(database, position, held);
  return held ? difference : difference.catch(() => salvage(database));
}
