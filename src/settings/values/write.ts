import { deferred } from '../../common/deferred.js';
import type { Base, Changes, Stored, UnsettledWrite } from './backend.js';

/** Works out a write's changes from the values before it. */
export type Plan = (base: Base) => Changes;

export type WriteKind = UnsettledWrite['kind'];

/** A value that a committed write has replaced. The earlier writes that it overtook read and change it here. */
export interface Replaced {
  stored: Stored | undefined;
}

/** One call that changes the store, until it is committed. Its plan runs at once for readers, and again for the commit. */
export class Write implements UnsettledWrite {
  readonly kind: WriteKind;
  readonly order: number;
  readonly outcome = deferred();
  /** The outcome of the plan's last run. */
  changes: Changes = new Map();
  error: unknown;
  /** The storage has it, from a turn (`committing`) or without one (`sent`). Either may come back. */
  state: 'waiting' | 'sent' | 'committing' | 'settled' = 'waiting';
  /** What it needs, since it came back. A commit that found no room may owe that to any of its writes. */
  needs: 'turn' | 'turn alone' | undefined;
  /** How many turns have passed without committing it. */
  attempts = 0;
  /** The keys that later writes have committed. */
  readonly overtaken = new Map<string, Replaced>();
  /** What the plan's last run read, and the keys that it listed. */
  #reads = new Map<string, Stored | undefined>();
  #listing: string | undefined;
  readonly #plan: Plan;

  constructor(kind: WriteKind, order: number, plan: Plan) {
    this.kind = kind;
    this.order = order;
    this.#plan = plan;
  }

  get onlyRemoves(): boolean {
    return this.kind === 'remove' || this.kind === 'clear';
  }

  get isConditional(): boolean {
    return this.#reads.size > 0 || this.#listing !== undefined;
  }

  /** The keys that its last run read or changed. */
  get keys(): string[] | 'all' {
    return this.#listing === undefined ? [...this.#reads.keys(), ...this.changes.keys()] : 'all';
  }

  run(base: Base): void {
    this.#reads = new Map();
    this.#listing = undefined;
    const stored: Base['stored'] = (key) => {
      const value = base.stored(key);
      this.#reads.set(key, value);
      return value;
    };
    const keys: Base['keys'] = () => {
      this.#listing = JSON.stringify(base.keys());
      return base.keys();
    };
    try {
      this.changes = this.#plan({ stored, keys });
      this.error = undefined;
    } catch (error) {
      this.changes = new Map();
      this.error = error;
    }
  }

  /** Whether another run would read what the last one did. */
  isUpToDate(base: Base): boolean {
    if (this.#listing !== undefined && this.#listing !== JSON.stringify(base.keys())) return false;
    return [...this.#reads].every(([key, value]) => base.stored(key) === value);
  }

  settle(failure: unknown): void {
    const error = this.error ?? failure;
    this.state = 'settled';
    if (error) this.outcome.reject(error);
    else this.outcome.resolve();
  }
}
