import type { Report } from '../../common/errors/reporting.js';
import { Status } from '../../common/state/status.js';
import { type Base, baseOf, type Changes, overlay } from './backend.js';
import { Readers } from './readers.js';

/** The values of one copy: what is committed, with this copy's pending writes laid over it. */
export class Store {
  readonly readers: Readers;
  readonly status: Status;
  readonly defaults: Map<string, string>;
  /** The backend's own values. Until it has loaded them, these are a guess. */
  committed: Base;
  readonly pending: Changes = new Map();
  /** The values as readers see them. */
  readonly view: Base = overlay(
    { stored: (key) => this.committed.stored(key), keys: () => this.committed.keys() },
    this.pending,
  );
  /** The keys that turned out to differ from the guess. Nothing, until the store has loaded. */
  misguessed: Set<string> | undefined;
  /** These two let the pending writes adjust, before any listener hears. */
  onLoad: (() => void) | undefined;
  onDeleted: (() => void) | undefined;
  /** Hears of the keys that may have changed in the view, before any listener does. */
  onShow: ((keys: string[]) => void) | undefined;

  constructor(defaults: Map<string, string>, guess: Map<string, string>, report: Report) {
    this.defaults = defaults;
    this.committed = baseOf(guess);
    this.readers = new Readers(report);
    this.status = new Status(report);
    this.show([...defaults.keys(), ...guess.keys()]);
  }

  /** Takes these as all that is committed. The backend calls `show` whenever it changes them. */
  load(committed: Base): void {
    const before = this.committed;
    const keys = [...new Set([...before.keys(), ...committed.keys(), ...this.pending.keys()])];
    const valueIn = (base: Base, key: string): unknown => base.stored(key) ?? this.defaults.get(key);
    this.committed = committed;
    if (!this.misguessed) {
      this.misguessed = new Set(keys.filter((key) => valueIn(before, key) !== valueIn(committed, key)));
      this.onLoad?.();
    }
    this.show([...keys, ...this.pending.keys()]);
  }

  /** For a copy that can no longer read the rest. */
  erase(erasures: Changes): void {
    const values = overlay(this.committed, erasures);
    this.committed = baseOf(new Map(values.keys().map((key) => [key, values.stored(key)!])));
    this.show([...erasures.keys()]);
  }

  /** The database has been deleted, and what was on its way there must not come back. */
  forgetAll(): void {
    const keys = [...this.committed.keys(), ...this.pending.keys()];
    this.committed = baseOf(new Map());
    this.pending.clear();
    this.onDeleted?.();
    this.show(keys);
  }

  show(keys: string[]): void {
    this.onShow?.(keys);
    this.readers.show(keys, (key) => this.view.stored(key) ?? this.defaults.get(key));
  }
}
