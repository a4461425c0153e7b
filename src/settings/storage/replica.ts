import { isObject, isString } from '../../common/checks/shapes.js';
import { KRelayError } from '../../common/errors/error.js';
import { unreadable } from '../codec.js';
import type { Policy } from '../options.js';
import { type Base, type Changes, type Edit, OPTIMISTIC_ATTEMPTS, type Proposal } from '../values/backend.js';
import type { Announcements } from './announcements.js';
import { generateSecret, isSecret, seal, unseal } from './cipher.js';
import type { Change, Commit, Database, Reading, Writing } from './database.js';
import { Entries, type Entry } from './entries.js';
import type { GuardKey, Row } from './format.js';
import { marksFor } from './import.js';
import type { Journal } from './journal.js';
import { readSince } from './reading.js';
import { causeOf, damaged, newerVersion, storageFailed } from './storage-errors.js';
import type { HeldTransaction } from './transaction.js';

/** `deleteSettings` may erase the first encryption key before it is read back. */
const SECRET_OFFERS = 2;

/** A connection that is lost in mid-commit may have committed all the same, and an update must not count twice. */
function refuseToRepeat(cause: KRelayError): never {
  if (causeOf(cause) !== 'UnknownError') throw cause;
  throw new KRelayError(
    'storage-failed',
    `${cause.message} Call sync() to see whether the write was stored.`,
    { cause },
  );
}

/**
 * A store's values, as far as one connection has read them. Apart from `send`, its methods must take turns: each has
 * to finish decrypting before the next begins.
 */
export class Replica {
  readonly entries = new Entries();
  readonly imported = new Set<string>();
  readonly database: Database;
  readonly journal: Journal;
  /** The app's version that the store has. A new store has none. */
  version: number | undefined;
  onChange: ((keys: string[]) => void) | undefined;
  readonly #policy: Policy;
  readonly #announcements: Announcements;
  /** The sequence number of the last commit that it has. */
  #position = 0;
  #guards: GuardKey[] = [];
  #secret: unknown;

  constructor(database: Database, policy: Policy, announcements: Announcements, journal: Journal) {
    this.journal = journal;
    this.database = database;
    this.#policy = policy;
    this.#announcements = announcements;
  }

  async catchUp(held?: HeldTransaction): Promise<void> {
    const { reading, keys } = await readSince(this.database, this.#position, held);
    await this.#take(reading, keys ?? this.entries.keys());
  }

  /** Reads nothing if the commit is the very next one. */
  async catchUpTo({ sequence, guard, changes, clear, imported }: Commit): Promise<void> {
    if (sequence <= this.#position) return;
    const lacksSecret = !isSecret(this.#secret) && changes.some(({ value }) => isObject(value));
    if (sequence > this.#position + 1 || lacksSecret) return this.catchUp();
    const rows = changes.flatMap(({ key, value }) =>
      value === undefined ? [] : { key, value, revision: guard[1] },
    );
    const reading = { guards: [guard], log: [{ sequence }], rows, secret: this.#secret, imported };
    await this.#take(reading, [...(clear ? this.entries.keys() : []), ...changes.map(({ key }) => key)]);
  }

  /** Hands a plain edit to the browser before it returns. Pass its commit to `catchUpTo`. */
  async send(edit: Edit): Promise<Commit | undefined> {
    const changes = [...edit.changes].map(([key, value]) => ({ key, value }));
    const writing = { ...this.#writingOf(changes, edit.order), clear: edit.clear };
    return this.#announcements.announce(this.database.write(writing, this.#position));
  }

  /** Commits what `propose` makes of the latest values. Resolves with `false` if another commit came between. */
  async attempt(propose: (base: Base) => Proposal, attempts: number): Promise<boolean> {
    const holds = attempts >= OPTIMISTIC_ATTEMPTS;
    // Storing the key would have to wait for the held transaction.
    if (holds && this.#policy.encryptsAny) await this.#findSecret();
    const held = holds ? this.database.hold() : undefined;
    try {
      await this.catchUp(held);
      const { changes, order, isConditional, onlyRemoves, confirm } = propose(this.entries);
      const writing = this.#writingOf(await this.#seal(changes), order);
      if (confirm && !confirm()) return false;
      if (!changes.size && !writing.imported.length && this.version === this.#policy.version) return true;
      const expected = isConditional || held ? this.#guards : undefined;
      const written = this.database.write(writing, this.#position, expected, held).catch(refuseToRepeat);
      const commit = await this.#announcements.announce(written).catch((error: KRelayError) => {
        if (!onlyRemoves || error.code !== 'storage-full') throw error;
        return this.#erase(writing);
      });
      if (commit === 'erased') return true;
      // The commit stands even if reading on fails. The next use then meets that failure again.
      if (commit) await this.catchUpTo(commit).catch(() => {});
      return !!commit;
    } finally {
      held?.release();
    }
  }

  /** Deletes rows with no commit, and then tries for one, which stops the updates that have read them. */
  async #erase(writing: Writing): Promise<'erased'> {
    const erased = this.database.erase(writing.changes.map(({ key }) => key));
    // If there is still no room for this commit, there is none for an update.
    const announced = this.#announcements.announce(this.database.write(writing, this.#position));
    await Promise.all([erased, announced.catch(() => {})]);
    await this.catchUp();
    return 'erased';
  }

  #writingOf(changes: Change[], order: number | undefined): Writing {
    const keys = changes.map(({ key }) => key);
    const imported = marksFor(this.#policy, this.imported, keys);
    return { changes, imported, revision: this.journal.nameRevision(order) };
  }

  /** Takes in what was read. Those of `keys` that have no row there have been removed. */
  async #take({ guards, log, rows, secret, imported }: Reading, keys: string[]): Promise<void> {
    // In a private window, WebKit can lose the guard when it rolls a transaction back. The log has the version too.
    const version = guards.at(-1)?.[0] ?? log.at(-1)?.version;
    if (version !== undefined && version > this.#policy.version) throw newerVersion(this.#policy);
    this.#secret = secret;
    const changes = new Map<string, Entry | undefined>(keys.map((key) => [key, undefined]));
    const unsealing: Promise<void>[] = [];
    for (const row of rows as Row[]) {
      if (isString(row.key)) changes.set(row.key, this.#entryOf(row, unsealing));
    }
    await Promise.all(unsealing);
    for (const [key, entry] of changes) {
      if (entry) this.entries.byKey.set(key, entry);
      else this.entries.byKey.delete(key);
    }
    for (const key of imported) this.imported.add(key);
    this.#guards = guards;
    this.version = version;
    this.#position = log.at(-1)?.sequence ?? 0;
    if (changes.size) this.onChange?.([...changes.keys()]);
  }

  /** The entry of an encrypted value is complete when the promise that this adds to `unsealing` has resolved. */
  #entryOf({ key, value, revision }: Row, unsealing: Promise<void>[]): Entry {
    if (isString(value)) return { stored: value, revision, isSealed: false };
    const known = this.entries.byKey.get(key);
    if (known && !isString(known.stored) && known.revision === revision) return known;
    const entry: Entry = { stored: '', revision, isSealed: true };
    if (value?.nonce) {
      const text = unseal(this.#secret as CryptoKey, this.#policy.name, key, value);
      unsealing.push(
        text.catch((cause: unknown) => unreadable(key, cause)).then((stored) => void (entry.stored = stored)),
      );
    } else {
      entry.stored = damaged(this.#policy.name, `The record of ${key}`, value);
      this.#policy.report(entry.stored);
    }
    return entry;
  }

  async #seal(changes: Changes): Promise<Change[]> {
    const { name, encrypts } = this.#policy;
    const all: Change[] = [...changes].map(([key, value]) => ({ key, value }));
    const secrets = all.filter(({ key, value }) => value !== undefined && encrypts(key));
    if (!secrets.length) return all;
    const secret = await this.#findSecret();
    const sealOne = async (change: Change): Promise<void> => {
      change.value = await seal(secret, name, change.key, change.value as string);
    };
    await Promise.all(secrets.map(sealOne));
    return all;
  }

  /** Makes the encryption key if there is none. It is read back, as another copy may be first, or a browser not keep it. */
  async #findSecret(): Promise<CryptoKey> {
    for (let offers = 0; !isSecret(this.#secret); offers++) {
      if (offers === SECRET_OFFERS)
        throw storageFailed(this.#policy, new Error('This browser did not keep the encryption key.'));
      await this.database.offerSecret(await generateSecret(), this.#secret !== undefined);
      this.#secret = (await this.database.read(Infinity, [])).secret;
    }
    return this.#secret;
  }
}
