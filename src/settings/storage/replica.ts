import { KRelayError } from '../../common/errors/error.js';
import { unreadable } from '../codec.js';
import type { Base, Changes, Edit, Stored } from '../copy/backend.js';
import type { Policy } from '../options.js';
import type { Announcements } from './announcements.js';
import { generateSecret, seal, type Sealed, unseal } from './cipher.js';
import type { Database } from './database.js';
import { noteEdit } from './journal.js';
import { type Change, type Commit, type Expectation, Log, type NumberedCommit } from './log.js';
import { isLostConnection, newerVersion } from './storage-errors.js';

/** What one attempt at a transaction wants to commit. */
export interface Proposal {
  changes: Changes;
  imported?: string[];
}

/** A connection that is lost in mid-commit may have committed all the same, and an update must not count twice. */
function refuseToRepeat(cause: KRelayError): never {
  if ((cause.cause as Error | undefined)?.name !== 'UnknownError') throw cause;
  throw new KRelayError(
    'storage-failed',
    `${cause.message} Call sync() to see whether the write was stored.`,
    { cause },
  );
}

/**
 * A store's values, as far as one connection has read its log. Apart from `append`, its methods must take turns:
 * each may read on, and has to finish decrypting before the next begins.
 */
export class Replica {
  readonly log = new Log();
  readonly values = new Map<string, Stored>();
  readonly database: Database;
  onChange: ((changes: Changes<Stored>) => void) | undefined;
  readonly #policy: Policy;
  readonly #announcements: Announcements;
  #secret: CryptoKey | undefined;

  constructor(database: Database, policy: Policy, announcements: Announcements) {
    this.database = database;
    this.#policy = policy;
    this.#announcements = announcements;
  }

  async catchUp(): Promise<void> {
    const { commits, secret } = await this.database.read(this.log.position);
    this.#secret = secret;
    await this.#replay(commits);
  }

  /** Hands a plain edit to the browser before it returns. Pass what it resolves with to `catchUpTo`. */
  async append(edit: Edit): Promise<NumberedCommit> {
    const { clear, changes } = edit;
    const commit: Commit = {
      version: this.#policy.version,
      clear,
      changes: [...changes].map(([key, value]) => ({ key, value })),
    };
    const forgetEdit = noteEdit(this.#policy, this.log, edit);
    try {
      const [numbered] = await this.#announcements.announce(this.database.append(commit));
      forgetEdit();
      return numbered!;
    } catch (error) {
      // A page that leaves may still hear of the abort, and then the note is needed. Any other failure is final.
      if (((error as Error).cause as Error | undefined)?.name !== 'AbortError') forgetEdit();
      throw error;
    }
  }

  /** Reads nothing if the commit is the very next one. */
  async catchUpTo(commit: NumberedCommit): Promise<void> {
    if (commit.sequence === this.log.position + 1) await this.#replay([commit]);
    else if (commit.sequence > this.log.position) await this.catchUp();
  }

  /**
   * Commits what `propose` makes of the values, unless that is nothing. The commit names what was read. If another
   * has changed any of it first, this one takes no effect, and `propose` runs again.
   */
  async transact(
    propose: (base: Base) => Proposal | undefined,
    isOvertaken?: (key: string) => boolean,
  ): Promise<void> {
    for (let tookEffect = false; !tookEffect;) {
      const expects: Expectation = { revisions: new Map() };
      const proposal = propose(this.#watchReads(expects));
      if (!proposal) return;
      const sealed = await this.#seal(proposal.changes);
      const changes = sealed.filter(({ key }) => !isOvertaken?.(key));
      const commit: Commit = { version: this.#policy.version, changes, expects, imported: proposal.imported };
      const appended = this.database.append(commit, this.log.position).catch(refuseToRepeat);
      const commits = await this.#announcements.announce(appended);
      tookEffect = await this.#replay(commits);
    }
  }

  /** A failure harms nothing, as the log stays whole, and a later commit tries again. */
  async compactIfNeeded(): Promise<void> {
    if (!this.log.needsCompacting) return;
    try {
      await this.database.compact(this.log.toSnapshot());
      this.log.noteCompacted();
    } catch (error) {
      if (!isLostConnection(error)) this.#policy.report(error as KRelayError);
    }
  }

  #watchReads(expects: Expectation): Base {
    return {
      stored: (key) => {
        expects.revisions.set(key, this.log.revisionOf(key));
        return this.values.get(key);
      },
      keys: () => {
        const keys = [...this.values.keys()];
        expects.size = keys.length;
        for (const key of keys) expects.revisions.set(key, this.log.revisionOf(key));
        return keys;
      },
    };
  }

  async #seal(changes: Changes): Promise<Change[]> {
    const { name, encrypts } = this.#policy;
    const all: Change[] = [...changes].map(([key, value]) => ({ key, value }));
    const secrets = all.filter(({ key, value }) => value !== undefined && encrypts(key));
    if (secrets.length) this.#secret ??= await this.database.offerSecret(await generateSecret());
    const sealOne = async (change: Change): Promise<void> => {
      change.value = await seal(this.#secret!, name, change.key, change.value as string);
    };
    await Promise.all(secrets.map(sealOne));
    return all;
  }

  /** Resolves with whether the last commit took effect. */
  async #replay(commits: NumberedCommit[]): Promise<boolean> {
    if (commits.some(({ version }) => version > this.#policy.version)) throw newerVersion(this.#policy);
    const changed = new Set<string>();
    let tookEffect = false;
    for (const commit of commits) tookEffect = this.log.apply(commit, changed);

    const changes: Changes<Stored> = new Map();
    const sealed: [string, Sealed][] = [];
    for (const key of changed) {
      const value = this.log.entries.get(key)?.value;
      if (value === undefined || typeof value === 'string') changes.set(key, value);
      else sealed.push([key, value]);
    }
    // Another copy may have made the key since this one last read it.
    if (sealed.length) this.#secret ??= (await this.database.read(Infinity)).secret;
    await Promise.all(sealed.map(async ([key, value]) => changes.set(key, await this.#unseal(key, value))));
    for (const [key, stored] of changes) {
      if (stored === undefined) this.values.delete(key);
      else this.values.set(key, stored);
    }
    if (changes.size) this.onChange?.(changes);
    return tookEffect;
  }

  #unseal(key: string, value: Sealed): Promise<Stored> {
    return unseal(this.#secret!, this.#policy.name, key, value).catch((cause) => unreadable(key, cause));
  }
}
