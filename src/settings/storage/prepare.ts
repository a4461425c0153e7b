import { isString } from '../../common/checks/shapes.js';
import type { Base, Changes } from '../copy/backend.js';
import type { Policy } from '../options.js';
import { findUnfinished } from './journal.js';
import { findInLocalStorage, type Found, removeFromLocalStorage } from './local-storage.js';
import { migrated } from './migration.js';
import type { Proposal, Replica } from './replica.js';

/** How long a copy lets another go first with a migration, before it runs its own. */
const MIGRATION_PATIENCE_MS = 1000;

/**
 * Lets copies that open together migrate in turn, so that the later ones find it done. The lock only spares them the
 * work: without it too, one result alone is committed. So nobody waits long for a holder that is blocked.
 */
async function inTurnIfPossible({ id }: Policy, action: () => Promise<void>): Promise<void> {
  let hasRun = false;
  const run = (): Promise<void> => {
    hasRun = true;
    return action();
  };
  try {
    await navigator.locks.request(
      `${id} migration`,
      { signal: AbortSignal.timeout(MIGRATION_PATIENCE_MS) },
      run,
    );
  } catch (error) {
    if (hasRun) throw error;
    await action();
  }
}

/** Commits what an earlier page of the same version of the app left unfinished. */
async function finishEdits(replica: Replica, policy: Policy): Promise<void> {
  if (replica.log.version !== policy.version) return;
  let unfinished: ReturnType<typeof findUnfinished> | undefined;
  await replica.transact((base) => {
    unfinished = findUnfinished(policy, replica.log, base);
    return unfinished.changes.size ? { changes: unfinished.changes } : undefined;
  });
  unfinished?.forget();
}

/**
 * Brings what is stored in line with the app's options. Migration, import and a change of encryption are one commit,
 * so that no copy ever sees a part of them.
 */
export async function prepare(replica: Replica, policy: Policy): Promise<void> {
  const { log } = replica;
  const { version, migrate, encrypts } = policy;
  const needsMigrating = (): boolean => !!migrate && (log.version ?? version) < version;
  const needsConverting = (key: string): boolean => isString(log.entries.get(key)?.value) === encrypts(key);
  let found: Found[] = [];

  function propose(base: Base): Proposal | undefined {
    const before = new Map<string, string>();
    for (const key of base.keys()) {
      const stored = base.stored(key);
      if (isString(stored)) before.set(key, stored);
    }
    const after = needsMigrating() ? migrated(before, migrate!, log.version!) : new Map(before);

    const isUnset = (key: string): boolean =>
      !after.has(key) && !log.entries.has(key) && !log.imported.includes(key);
    const sources = policy.importLocalStorage.filter(([key]) => isUnset(key));
    found = findInLocalStorage(sources, policy.defaults, policy.report);
    for (const { key, text } of found) after.set(key, text);

    const changes: Changes = new Map(
      [...after].filter(([key, text]) => text !== before.get(key) || needsConverting(key)),
    );
    for (const key of before.keys()) {
      if (!after.has(key)) changes.set(key, undefined);
    }
    if (!changes.size && log.version === version) return undefined;
    return { changes, imported: [...log.imported, ...found.map(({ key }) => key)] };
  }

  await replica.catchUp();
  await finishEdits(replica, policy);
  if (needsMigrating()) {
    await inTurnIfPossible(policy, async () => {
      await replica.catchUp();
      await replica.transact(propose);
    });
  } else {
    await replica.transact(propose);
  }
  removeFromLocalStorage(found);
  await replica.compactIfNeeded();
}
