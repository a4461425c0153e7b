import { KRelayError } from '../../common/errors/error.js';
import type { Report } from '../../common/errors/reporting.js';
import { Listeners } from '../../common/state/listeners.js';
import type { Stored } from './backend.js';
import { DecodedValue } from './decoded-value.js';

interface Cell {
  readonly stored: Stored;
  /** Decoded on first read, and then the same for as long as it is intact. */
  decoded: DecodedValue | undefined;
}

function changedInPlace(key: string): KRelayError {
  const message = `The setting ${key} was changed in place, which stores nothing. Pass the new value to set(), or use update().`;
  return new KRelayError('changed-in-place', message);
}

/** What `get` returns, and who is told when that changes. */
export class Readers {
  readonly #cells = new Map<string, Cell>();
  /** By the key that they follow. Those under `undefined` follow all. */
  readonly #listeners = new Map<string | undefined, Listeners<string>>();
  readonly #report: Report;

  constructor(report: Report) {
    this.#report = report;
  }

  get(key: string): unknown {
    const cell = this.#cells.get(key);
    if (!cell) return undefined;
    const condition = cell.decoded?.check();
    if (cell.decoded && condition === 'intact') return cell.decoded.value;
    if (cell.stored instanceof KRelayError) throw cell.stored;
    cell.decoded = new DecodedValue(key, cell.stored);
    if (condition === 'changed') this.#report(changedInPlace(key));
    return cell.decoded.value;
  }

  subscribe(key: string | undefined, listener: (key: string) => unknown): () => void {
    const name = `A listener of the ${key === undefined ? 'settings' : `setting ${key}`}`;
    const listeners = this.#listeners.get(key) ?? new Listeners<string>(this.#report, name);
    const unsubscribe = listeners.add(listener);
    this.#listeners.set(key, listeners);
    return () => {
      unsubscribe();
      if (!this.#listeners.get(key)?.size) this.#listeners.delete(key);
    };
  }

  /** Shows all the new values before it tells of any, so that no listener sees half an update. */
  show(keys: string[], storedOf: (key: string) => Stored | undefined): void {
    const changed: string[] = [];
    for (const key of keys) {
      const stored = storedOf(key);
      if (stored === this.#cells.get(key)?.stored) continue;
      if (stored === undefined) this.#cells.delete(key);
      else this.#cells.set(key, { stored, decoded: undefined });
      changed.push(key);
    }
    for (const key of changed) {
      this.#listeners.get(key)?.notify(key);
      this.#listeners.get(undefined)?.notify(key);
    }
  }
}
