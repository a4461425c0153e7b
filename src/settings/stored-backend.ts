import { KRelayError } from '../common/errors/error.js';
import type { Report } from '../common/errors/reporting.js';
import type { Backend, Changes, Stored } from './backend.js';
import { generateSecret, seal, unseal } from './cipher.js';
import { unreadable } from './codec.js';
import { Database, newerVersion, type Row, type State } from './database.js';
import type { Store } from './store.js';

/** What the app decides about a store, beside its values. */
export type Facts = Pick<State, 'version' | 'imported'>;

interface Policy {
  name: string;
  version: number;
  encrypts(key: string): boolean;
  report: Report;
}

/**
 * Keeps a store and its database in step with every other open copy.
 *
 * A copy reads and writes only while it holds the store's Web Lock. A writer announces its commit before it makes
 * it, and the others then queue for the lock: so they see the commit even if the writer dies right after it.
 */
export class StoredBackend implements Backend {
  readonly #store: Store;
  readonly #policy: Policy;
  readonly #database: Database;
  /** Its name is also the lock's. */
  readonly #channel: BroadcastChannel;
  /** How each value was stored when it was last read. */
  readonly #rows = new Map<string, { revision: string; encrypted: boolean }>();
  #state: State | undefined;
  #secret: CryptoKey | undefined;
  #refreshQueued = false;

  constructor(store: Store, policy: Policy) {
    this.#store = store;
    this.#policy = policy;
    this.#database = new Database(policy.name);
    this.#channel = new BroadcastChannel(`krelay-settings:${policy.name}`);
    this.#channel.onmessage = () => this.#refresh();
  }

  /** Whether the key is stored in the other form than the one that the app now asks for. */
  needsConverting(key: string): boolean {
    return this.#rows.get(key)?.encrypted !== this.#policy.encrypts(key);
  }

  /** `compute` may also change the `facts` that it is given, and they are committed with the values. */
  transact(compute: (facts: Facts) => Changes): Promise<void> {
    return this.#exclusively(async () => {
      for (let done = false; !done;) {
        await this.#catchUp();
        const { version = this.#policy.version, imported = [] } = this.#state ?? {};
        const facts: Facts = { version, imported };
        const changes = compute(facts);
        const isNews =
          changes.size || !this.#state || facts.version !== version || facts.imported !== imported;
        done = !isNews || (await this.#commit(changes, facts));
      }
    });
  }

  async close(): Promise<void> {
    this.#channel.close();
    // Behind any refresh that is under way, which would open the database again.
    await this.#exclusively(async () => this.#database.close());
  }

  async #exclusively(action: () => Promise<void>): Promise<void> {
    try {
      await navigator.locks.request(this.#channel.name, action);
    } catch (cause) {
      if (cause instanceof KRelayError) throw cause;
      const code = (cause as Error).name === 'SecurityError' ? 'storage-unavailable' : 'storage-failed';
      throw new KRelayError(code, `The settings ${this.#policy.name} cannot be used here. ${String(cause)}`, {
        cause,
      });
    }
  }

  #refresh(): void {
    if (this.#refreshQueued) return;
    this.#refreshQueued = true;
    this.#exclusively(() => {
      this.#refreshQueued = false;
      return this.#catchUp();
    }).catch((error: KRelayError) => {
      this.#refreshQueued = false;
      if (error.code === 'newer-version') this.#channel.onmessage = null;
      this.#policy.report(error);
    });
  }

  async #catchUp(): Promise<void> {
    const { state, secret, rows, keys } = await this.#database.read(this.#state?.revision);
    if (state && state.version > this.#policy.version) throw newerVersion(this.#policy.name);
    this.#secret = secret;
    const present = new Set(rows.map((row) => row.key));
    const fresh = rows.filter(
      (row) => row.revision !== this.#rows.get(row.key)?.revision || !this.#rows.has(row.key),
    );
    const texts = await Promise.all(fresh.map((row) => this.#textOf(row)));

    const changes: Changes<Stored> = new Map(fresh.map((row, index) => [row.key, texts[index]]));
    for (const key of keys ?? this.#rows.keys()) if (!present.has(key)) changes.set(key, undefined);
    this.#adopt(state, fresh, changes);
  }

  async #commit(changes: Changes, facts: Facts): Promise<boolean> {
    const { name, encrypts } = this.#policy;
    const revision = crypto.randomUUID();
    const state: State = {
      ...facts,
      revision,
      previous: this.#state?.revision,
      changed: [...changes.keys()],
    };
    const rows: Changes<Row> = new Map();
    for (const [key, value] of changes)
      rows.set(key, value === undefined ? undefined : { key, revision, value });
    const written = [...rows.values()].filter((row) => row !== undefined);

    // Encrypted first: a transaction commits as soon as it awaits anything else.
    const secrets = written.filter((row) => encrypts(row.key));
    if (secrets.length) this.#secret ??= await this.#database.saveSecret(await generateSecret());
    await Promise.all(
      secrets.map(async (row) => (row.value = await seal(this.#secret!, name, row.key, row.value as string))),
    );

    this.#channel.postMessage(revision);
    if (!(await this.#database.commit(state, rows))) return false;
    this.#adopt(state, written, changes);
    return true;
  }

  #textOf({ key, value }: Row): Stored | Promise<Stored> {
    if (typeof value === 'string') return value;
    return unseal(this.#secret!, this.#policy.name, key, value).catch((cause) => unreadable(key, cause));
  }

  #adopt(state: State | undefined, rows: Row[], changes: Changes<Stored>): void {
    this.#state = state;
    for (const key of changes.keys()) this.#rows.delete(key);
    for (const { key, revision, value } of rows)
      this.#rows.set(key, { revision, encrypted: typeof value !== 'string' });
    this.#store.absorb(changes);
  }
}
