import type { Policy } from '../options.js';
import { type Base, type Changes, isErasure } from '../values/backend.js';
import type { Announcements } from './announcements.js';
import { connect } from './connect.js';
import { Database } from './database.js';
import type { Journal } from './journal.js';
import { Replica } from './replica.js';

/**
 * A copy of an older version cannot use the values that a newer one has stored. But what is erased there has to go here
 * too, as it may be a sign-out. Resolves with those of the `known` values.
 */
export async function readErasures(
  known: Base,
  policy: Policy,
  announcements: Announcements,
  journal: Journal,
): Promise<Changes> {
  const ofAnyVersion = { ...policy, version: Infinity };
  const database = new Database(await connect(policy), ofAnyVersion);
  const replica = new Replica(database, ofAnyVersion, announcements, journal);
  await replica.catchUp().finally(() => database.close());
  const erased = known.keys().filter((key) => isErasure(replica.entries.stored(key)));
  return new Map(erased.map((key) => [key, replica.entries.stored(key) as string | undefined]));
}
