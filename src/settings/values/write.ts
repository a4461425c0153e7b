import type { Base, Changes, Stored } from './backend.js';

/** Works out a write's changes from the values before it. */
export type Plan = (base: Base) => Changes;

export type WriteKind = 'set' | 'remove' | 'clear' | 'update';

/** One call that changes the store, until it is committed. Its plan runs at once for readers, and again for the commit. */
export class Write {
  readonly kind: WriteKind;
  /** Rises with each write of one copy. */
  readonly order: number;
  readonly promise: Promise<void>;
  /** The outcome of the plan's last run. */
  changes: Changes = new Map();
  error: unknown;
  /** Whether it has been given to the backend in the task in which it was made, and so takes no turn. */
  isSentAtOnce = false;
  /** How many turns have passed without committing it. */
  attempts = 0;
  /** What the plan's last run read, and the keys that it listed. */
  #reads = new Map<string, Stored | undefined>();
  #listing: string | undefined;
  readonly #plan: Plan;
  #resolve!: () => void;
  #reject!: (error: unknown) => void;

  constructor(kind: WriteKind, order: number, plan: Plan) {
    this.kind = kind;
    this.order = order;
    this.#plan = plan;
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  get isConditional(): boolean {
    return this.#reads.size > 0 || this.#listing !== undefined;
  }

  /** The keys that its last run read or changed. */
  get keys(): string[] {
    return [...this.#reads.keys(), ...this.changes.keys()];
  }

  /** A key that `isOvertaken` by a later write is read as it was before that write. */
  run(base: Base, isOvertaken: (key: string) => boolean): void {
    const earlierReads = this.#reads;
    this.#reads = new Map();
    this.#listing = undefined;
    const stored: Base['stored'] = (key) => {
      const value = isOvertaken(key) && earlierReads.has(key) ? earlierReads.get(key) : base.stored(key);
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
  isUpToDate(base: Base, isOvertaken: (key: string) => boolean): boolean {
    if (this.#listing !== undefined && this.#listing !== JSON.stringify(base.keys())) return false;
    return [...this.#reads].every(([key, value]) => isOvertaken(key) || base.stored(key) === value);
  }

  settle(failure: unknown): void {
    const error = this.error ?? failure;
    if (error) this.#reject(error);
    else this.#resolve();
  }
}
