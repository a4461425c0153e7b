import { KRelayError } from '../../common/errors/error.js';
import {
  type Backend,
  type Base,
  type Changes,
  OPTIMISTIC_ATTEMPTS,
  overlay,
  type Proposal,
} from './backend.js';
import type { Store } from './store.js';
import { type Plan, Write, type WriteKind } from './write.js';

/**
 * Commits one copy's writes, with the effect of the order in which they were made.
 *
 * Writes take turns: each turn reads the latest values, runs the plans, and commits. A write that needs neither those
 * values nor encryption is sent at the end of its task instead, so that it survives a navigation. If it overtakes an
 * earlier write, that one leaves its key alone.
 */
export class WriteQueue {
  readonly #store: Store;
  readonly #backend: Backend;
  /** Those that have not settled, in order. */
  readonly #writes = new Set<Write>();
  /** The order of the last write that went ahead with each key, and of the last that cleared them all. */
  readonly #sentAhead = new Map<string, number>();
  #clearedAhead = 0;
  #lastOrder = 0;
  /** The writes of this task. */
  #fresh: Write[] = [];
  #isTakingTurns = false;
  #closing: Promise<void> | undefined;

  constructor(store: Store, backend: Backend) {
    this.#store = store;
    this.#backend = backend;
    store.onLoad = () => {
      store.pending.clear();
      for (const write of this.#writes) this.#run(write, store.view, store.pending);
    };
    store.onDeleted = () => {
      this.#clearedAhead = ++this.#lastOrder;
      store.pending.clear();
    };
  }

  add(kind: WriteKind, plan: Plan): Promise<void> {
    if (this.#closing)
      throw new KRelayError('closed', 'These settings are closed. Open them again to write.');
    const write = new Write(kind, ++this.#lastOrder, plan);
    this.#writes.add(write);
    if (this.#fresh.push(write) === 1) void Promise.resolve().then(() => this.#sendFresh());
    this.#run(write, this.#store.view, this.#store.pending);
    this.#store.show([...write.changes.keys()]);
    return write.promise;
  }

  async sync(): Promise<void> {
    await Promise.all([...this.#writes].map((write) => write.promise));
    await (this.#closing ?? this.#backend.catchUp());
  }

  close(): Promise<void> {
    const promises = [...this.#writes].map((write) => write.promise);
    this.#closing ??= Promise.allSettled(promises).then(() => this.#backend.close());
    return this.#closing;
  }

  #sendFresh(): void {
    const canGo = ({ kind, error, changes }: Write): boolean =>
      kind !== 'update' && !error && this.#backend.takesAtOnce(changes);
    const writes = this.#fresh.splice(0).filter(canGo);
    if (writes.length) void this.#sendAtOnce(writes);
    void this.#takeTurns();
  }

  async #sendAtOnce(writes: Write[]): Promise<void> {
    for (const write of writes) {
      write.isSentAtOnce = true;
      if (write.kind === 'clear') this.#clearedAhead = write.order;
      else for (const key of write.changes.keys()) this.#sentAhead.set(key, write.order);
    }
    const changes: Changes = new Map();
    for (const write of writes) this.#addChanges(write, changes);
    try {
      const clear = writes.some((write) => write.kind === 'clear');
      if (await this.#backend.commitAtOnce({ changes, clear })) return this.#settle(writes);
    } catch (error) {
      return this.#fail(writes, error);
    }
    for (const write of writes) write.isSentAtOnce = false;
    void this.#takeTurns();
  }

  async #takeTurns(): Promise<void> {
    if (this.#isTakingTurns) return;
    this.#isTakingTurns = true;
    while (this.#findWaiting().length) await this.#takeTurn();
    this.#isTakingTurns = false;
  }

  async #takeTurn(): Promise<void> {
    let waiting = this.#findWaiting();
    let chosen = waiting;
    const { attempts } = waiting[0]!;
    const lastOrder = waiting.at(-1)!.order;
    const propose = (base: Base): Proposal => {
      // An earlier write may have come back from a lost connection meanwhile.
      waiting = this.#findWaiting().filter(({ order }) => order <= lastOrder);
      const unhindered = attempts < OPTIMISTIC_ATTEMPTS ? this.#findUnhindered(waiting, base) : [];
      chosen = unhindered.length ? unhindered : waiting;
      return this.#propose(chosen, base);
    };
    try {
      if (await this.#backend.attempt(propose, attempts)) {
        // The turn has read what was sent at once before it, so readers must no longer be shown that on top.
        for (const write of this.#writes) {
          if (write.isSentAtOnce && write.order < lastOrder) write.changes = new Map();
        }
        this.#settle(chosen);
      }
    } catch (error) {
      await this.#fail(chosen, error);
    }
    for (const write of waiting) write.attempts++;
  }

  #findWaiting(): Write[] {
    const firstFresh = this.#fresh[0]?.order ?? Infinity;
    return [...this.#writes].filter((write) => !write.isSentAtOnce && write.order < firstFresh);
  }

  /** An update that has lost to another copy may lose again, so writes of other keys are committed without it. */
  #findUnhindered(waiting: Write[], committed: Base): Write[] {
    const changes: Changes = new Map();
    const base = overlay(committed, changes);
    const contested = new Set<string>();
    const unhindered: Write[] = [];
    for (const write of waiting) {
      const hasLost = write.attempts > 0 && !write.isUpToDate(base, (key) => this.#isOvertaken(write, key));
      const mustFollow =
        write.kind === 'clear' ? contested.size > 0 : write.keys.some((key) => contested.has(key));
      if (hasLost || mustFollow) {
        for (const key of write.keys) contested.add(key);
      } else {
        unhindered.push(write);
        this.#addChanges(write, changes);
      }
    }
    return unhindered;
  }

  #propose(writes: Write[], committed: Base): Proposal {
    const changes: Changes = new Map();
    const base = overlay(committed, changes);
    const lastWriter = new Map<string, Write>();
    for (const write of writes) {
      const isCurrent = write.attempts > 0 && write.isUpToDate(base, (key) => this.#isOvertaken(write, key));
      if (isCurrent) this.#addChanges(write, changes);
      else this.#run(write, base, changes);
      for (const key of write.changes.keys()) lastWriter.set(key, write);
    }
    return {
      changes,
      isConditional: writes.some((write) => write.isConditional),
      isOvertaken: (key) => this.#isOvertaken(lastWriter.get(key)!, key),
    };
  }

  #run(write: Write, base: Base, changes: Changes): void {
    write.run(base, (key) => this.#isOvertaken(write, key));
    this.#addChanges(write, changes);
  }

  #addChanges(write: Write, changes: Changes): void {
    for (const [key, text] of write.changes) {
      if (!this.#isOvertaken(write, key)) changes.set(key, text);
    }
  }

  #isOvertaken({ order }: Write, key: string): boolean {
    return Math.max(this.#clearedAhead, this.#sentAhead.get(key) ?? 0) > order;
  }

  /** A full quota refuses any write, but removals can do without one. */
  async #fail(writes: Write[], failure: unknown): Promise<void> {
    const isFull = (failure as KRelayError).code === 'storage-full';
    const isErasing = ({ kind }: Write): boolean => isFull && (kind === 'remove' || kind === 'clear');
    const [erasing, refused] = [writes.filter(isErasing), writes.filter((write) => !isErasing(write))];
    this.#settle(refused, failure);
    if (!erasing.length) return;
    try {
      await this.#backend.erase((base) => [...this.#propose(erasing, base).changes.keys()]);
      this.#settle(erasing);
    } catch (error) {
      this.#settle(erasing, error);
    }
  }

  #settle(writes: Write[], failure?: unknown): void {
    const { pending } = this.#store;
    const keys = [...pending.keys()];
    for (const write of writes) this.#writes.delete(write);
    if (!this.#writes.size) this.#sentAhead.clear();
    pending.clear();
    for (const write of this.#writes) this.#addChanges(write, pending);
    this.#store.show([...keys, ...pending.keys()]);
    for (const write of writes) write.settle(failure);
  }
}
