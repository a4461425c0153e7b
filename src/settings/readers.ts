import { KRelayError } from '../common/errors/error.js';
import { guard, type Report } from '../common/errors/reporting.js';
import type { Stored } from './backend.js';
import { decode } from './codec.js';

interface Cell {
  readonly stored: Stored;
  /** Decoded on first read, and then the same until the text changes. */
  value?: unknown;
}

/** What `get` returns, and who is told when that changes. */
export class Readers {
  readonly #cells = new Map<string, Cell>();
  readonly #listeners = new Set<(key: string) => unknown>();
  readonly #report: Report;

  constructor(report: Report) {
    this.#report = report;
  }

  get(key: string): unknown {
    const cell = this.#cells.get(key);
    if (!cell || cell.value !== undefined) return cell?.value;
    if (cell.stored instanceof KRelayError) throw cell.stored;
    return (cell.value = decode(key, cell.stored, true));
  }

  subscribe(listener: (key: string) => unknown): () => void {
    const own = (key: string): unknown => listener(key);
    this.#listeners.add(own);
    return () => void this.#listeners.delete(own);
  }

  /** Shows all the new values before it tells of any, so that no listener sees half an update. */
  show(keys: Iterable<string>, storedOf: (key: string) => Stored | undefined): void {
    const changed: string[] = [];
    for (const key of keys) {
      const stored = storedOf(key);
      if (stored === this.#cells.get(key)?.stored) continue;
      if (stored === undefined) this.#cells.delete(key);
      else this.#cells.set(key, { stored, value: undefined });
      changed.push(key);
    }
    for (const key of changed) {
      for (const listener of [...this.#listeners]) {
        if (this.#listeners.has(listener))
          guard(this.#report, `A listener of the setting ${key}`, () => listener(key));
      }
    }
  }
}
