import { KRelayError } from '../common/errors/error.js';
import type { Report } from '../common/errors/reporting.js';
import type { Backend, Changes, Stored } from './backend.js';
import type { Base } from './draft.js';
import { Readers } from './readers.js';

interface Write {
  /** Works out the changes. It runs at once, for readers, and again on the latest values, for the commit. */
  readonly plan: (base: Base) => Changes;
  /** What readers are shown until it is committed. */
  readonly hoped: Changes;
  /** Why its plan failed, if it did. */
  error?: unknown;
  resolve(): void;
  reject(error: unknown): void;
}

/** One open copy: what is committed, with this copy's pending writes laid over it. */
export class Store {
  readonly readers: Readers;
  readonly committed = new Map<string, Stored>();
  readonly defaults: Map<string, string>;
  /** For each key, the last pending write that changes it. */
  readonly #pending = new Map<string, Write>();
  #queue: Write[] = [];
  #committing: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  constructor(defaults: Map<string, string>, report: Report) {
    this.defaults = defaults;
    this.readers = new Readers(report);
    this.#show(defaults.keys());
  }

  /** The values as readers see them. */
  readonly view: Base = this.#baseOver(this.#pending, (key) => this.#pending.get(key)!.hoped.get(key));

  /** Takes in what has been committed, by this copy or another. */
  absorb(changes: Changes<Stored>): void {
    for (const [key, stored] of changes) {
      if (stored === undefined) this.committed.delete(key);
      else this.committed.set(key, stored);
    }
    this.#show(changes.keys());
  }

  write(backend: Backend, plan: Write['plan']): Promise<void> {
    if (this.#closing)
      throw new KRelayError('closed', 'These settings are closed. Open them again to write.');
    let hoped: Changes = new Map();
    try {
      hoped = plan(this.view);
    } catch {
      // It may have failed on values that are out of date. Its run for the commit decides, and reports.
    }
    return new Promise((resolve, reject) => {
      const write: Write = { plan, hoped, resolve, reject };
      this.#queue.push(write);
      for (const key of hoped.keys()) this.#pending.set(key, write);
      this.#committing ??= this.#commitAll(backend);
      this.#show(hoped.keys());
    });
  }

  close(backend: Backend): Promise<void> {
    return (this.#closing ??= Promise.resolve(this.#committing).then(() => backend.close()));
  }

  async #commitAll(backend: Backend): Promise<void> {
    await Promise.resolve();
    while (this.#queue.length) await this.#commit(backend);
    this.#committing = undefined;
  }

  /** Commits, in one transaction, every write that is queued by the time the storage is free. */
  async #commit(backend: Backend): Promise<void> {
    let writes: Write[] | undefined;
    let failure: unknown;
    try {
      await backend.transact(() => this.#combine((writes ??= this.#queue.splice(0))));
    } catch (error) {
      failure = error;
    }
    writes ??= this.#queue.splice(0);
    const keys = writes.flatMap((write) =>
      [...write.hoped.keys()].filter((key) => this.#pending.get(key) === write),
    );
    for (const key of keys) this.#pending.delete(key);
    this.#show(keys);
    for (const { error = failure, resolve, reject } of writes) {
      if (error) reject(error);
      else resolve();
    }
  }

  #combine(writes: Write[]): Changes {
    const changes: Changes = new Map();
    const base = this.#baseOver(changes, (key) => changes.get(key));
    for (const write of writes) {
      try {
        write.error = undefined;
        for (const [key, text] of write.plan(base)) changes.set(key, text);
      } catch (error) {
        write.error = error;
      }
    }
    return changes;
  }

  #baseOver(layer: Map<string, unknown>, textIn: (key: string) => string | undefined): Base {
    const stored: Base['stored'] = (key) => (layer.has(key) ? textIn(key) : this.committed.get(key));
    const keys = (): string[] => [...new Set([...this.committed.keys(), ...layer.keys()])];
    return { stored, keys: () => keys().filter((key) => stored(key) !== undefined) };
  }

  #show(keys: Iterable<string>): void {
    this.readers.show(keys, (key) => this.view.stored(key) ?? this.defaults.get(key));
  }
}
