import type { Report } from '../../common/errors/reporting.js';
import { type Base, baseOf, type Changes, overlay, type Stored } from './backend.js';
import { Readers } from './readers.js';

/** The values of one open copy: what is committed, with this copy's pending writes laid over it. */
export class Store {
  readonly readers: Readers;
  readonly defaults: Map<string, string>;
  readonly committed = new Map<string, Stored>();
  /** Hears of the keys that may have changed in the view, before any listener does. */
  onShow: ((keys: string[]) => void) | undefined;
  readonly #pending: Changes = new Map();
  /** For each pending key, the last write that changes it. */
  readonly #lastWriter = new Map<string, Changes>();
  /** The values as readers see them. */
  readonly view: Base = overlay(baseOf(this.committed), this.#pending);

  constructor(defaults: Map<string, string>, report: Report) {
    this.defaults = defaults;
    this.readers = new Readers(report);
    this.#show([...defaults.keys()]);
  }

  /** Takes in what has been committed, by this copy or another. */
  absorb(changes: Changes<Stored>): void {
    for (const [key, stored] of changes) {
      if (stored === undefined) this.committed.delete(key);
      else this.committed.set(key, stored);
    }
    this.#show([...changes.keys()]);
  }

  /** Takes these as all that is committed. */
  replaceAll(values: Map<string, Stored>): void {
    const changes: Changes<Stored> = new Map(values);
    for (const key of this.committed.keys()) {
      if (!values.has(key)) changes.set(key, undefined);
    }
    this.absorb(changes);
  }

  /** Shows a write to readers before it is committed. */
  addPending(write: Changes): void {
    for (const [key, text] of write) {
      this.#pending.set(key, text);
      this.#lastWriter.set(key, write);
    }
    this.#show([...write.keys()]);
  }

  /** Call it when writes have been committed, or have failed. */
  removePending(writes: Changes[]): void {
    const keys = writes.flatMap((write) =>
      [...write.keys()].filter((key) => this.#lastWriter.get(key) === write),
    );
    for (const key of keys) {
      this.#pending.delete(key);
      this.#lastWriter.delete(key);
    }
    this.#show(keys);
  }

  #show(keys: string[]): void {
    this.onShow?.(keys);
    this.readers.show(keys, (key) => this.view.stored(key) ?? this.defaults.get(key));
  }
}
