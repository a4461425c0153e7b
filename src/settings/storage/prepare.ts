import { isString } from '../../common/checks/shapes.js';
import type { KRelayError } from '../../common/errors/error.js';
import type { Policy } from '../options.js';
import { type Base, type Changes, overlay, type Proposal, removalOf } from '../values/backend.js';
import { findImport, removeImported } from './import.js';
import type { Unfinished } from './journal.js';
import { migrated } from './migration.js';
import type { Replica } from './replica.js';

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

/** A new store has no version yet, and nothing to migrate. */
const isOutdated = ({ version }: Replica, policy: Policy): boolean => (version ?? Infinity) < policy.version;

function textsOf(base: Base): Map<string, string> {
  const entries = base.keys().map((key) => [key, base.stored(key)] as const);
  return new Map(entries.filter((entry): entry is [string, string] => isString(entry[1])));
}

/** The changes that finish what earlier pages have left, and bring what is stored in line with the app's options. */
function changesFor(replica: Replica, policy: Policy, { early, late }: Unfinished): Changes {
  const { entries, version, imported } = replica;
  const before = textsOf(entries);
  const finished = textsOf(overlay(entries, early));
  const migrate = isOutdated(replica, policy) && policy.migrate;
  const after = migrate ? migrated(finished, migrate, version!) : finished;

  const toImport = [...policy.importLocalStorage.keys()].filter((key) => !imported.has(key));
  for (const key of toImport) {
    const isTaken = after.has(key) || early.has(key) || entries.stored(key);
    const text = isTaken ? undefined : findImport(policy, key);
    if (text !== undefined) after.set(key, text);
  }
  // Writing a key also marks it as imported.
  const mustWrite = (key: string): boolean =>
    entries.isSealed(key) !== policy.encrypts(key) || toImport.includes(key);
  const written = [...after].filter(([key, text]) => text !== before.get(key) || mustWrite(key));
  const removed = [...before.keys(), ...early.keys()].filter((key) => !after.has(key));
  return new Map([...written, ...removalOf(removed), ...late]);
}

async function commitUntilDone(replica: Replica, policy: Policy, changesOf: () => Changes): Promise<void> {
  function propose(): Proposal {
    const changes = changesOf();
    const hasValues = [...changes.values()].some((text) => text !== undefined);
    const onlyRemoves = changes.size > 0 && !hasValues && replica.version === policy.version;
    return { changes, isConditional: true, onlyRemoves };
  }
  let attempts = 0;
  while (!(await replica.attempt(propose, attempts))) attempts++;
}

/** Whether a tab with other options has written the key in plain text. */
export const isExposed = ({ entries }: Replica, policy: Policy, key: string): boolean =>
  policy.encrypts(key) && entries.stored(key) !== undefined && !entries.isSealed(key);

export function sealExposed(replica: Replica, policy: Policy): Promise<void> {
  return commitUntilDone(replica, policy, () => {
    const keys = replica.entries.keys().filter((key) => isExposed(replica, policy, key));
    return new Map(keys.map((key) => [key, replica.entries.stored(key) as string]));
  });
}

/**
 * Reads the store, and brings it in line with the app's options. Migration, import and a change of encryption are one
 * commit, so that no copy ever sees a part of them.
 */
export async function prepare(replica: Replica, policy: Policy): Promise<void> {
  let unfinished: Unfinished | undefined;
  const convert = (): Promise<void> =>
    commitUntilDone(replica, policy, () => {
      unfinished = replica.journal.findUnfinished(replica.entries, replica.version);
      return changesFor(replica, policy, unfinished);
    });
  await replica.catchUp();
  try {
    await (policy.migrate && isOutdated(replica, policy) ? inTurnIfPossible(policy, convert) : convert());
    unfinished?.forget();
  } catch (error) {
    // The store has to open, or nobody could make room in it.
    if ((error as KRelayError).code !== 'storage-full' || isOutdated(replica, policy)) throw error;
    policy.report(error as KRelayError);
  }
  removeImported(policy, replica.imported);
}
