import { KRelayError } from '../../common/errors/error.js';
import { guard, type Report } from '../../common/errors/reporting.js';
import type { Stored } from './backend.js';
import { DecodedValue } from './decoded-value.js';

type Listener = (key: string) => unknown;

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
  readonly #listeners = new Map<string | undefined, Set<Listener>>();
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

  subscribe(key: string | undefined, listener: Listener): () => void {
    // A function of its own, so that one listener can subscribe twice.
    const subscription: Listener = (changed) => listener(changed);
    const listeners = this.#listeners.get(key) ?? new Set();
    this.#listeners.set(key, listeners.add(subscription));
    return () => {
      if (listeners.delete(subscription) && !listeners.size) this.#listeners.delete(key);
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
      this.#tell(this.#listeners.get(key), key);
      this.#tell(this.#listeners.get(undefined), key);
    }
  }

  #tell(listeners: Set<Listener> | undefined, key: string): void {
    if (!listeners) return;
    for (const listener of [...listeners]) {
      if (listeners.has(listener))
        guard(this.#report, `A listener of the setting ${key}`, () => listener(key));
    }
  }
}
