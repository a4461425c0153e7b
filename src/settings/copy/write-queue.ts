import { KRelayError } from '../../common/errors/error.js';
import { type Backend, type Base, type Changes, type Edit, overlay, type Stored } from './backend.js';
import type { Store } from './store.js';

/** Works out a write's changes. It runs at once, for readers, and again on the latest values, for the commit. */
export type Plan = (base: Base) => Changes;

interface Write {
  /** Rises with each write of this copy. */
  readonly order: number;
  readonly plan: Plan;
  /** The same as `plan`, for a write that does not depend on what is stored. */
  readonly edit: Edit | undefined;
  /** What readers are shown until it is committed. */
  readonly shown: Changes;
  /** What its plan read when it was called. */
  readonly seen: Map<string, Stored | undefined>;
  /** Why its plan failed, if it did. */
  error?: unknown;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Commits one copy's writes, with the effect of the order in which they were made.
 *
 * Plain edits go to the storage at the end of their task, so that they survive a navigation. The rest, which have to
 * be computed or encrypted first, take turns in a slow lane. An edit that overtakes one of those keeps its effect:
 * the earlier write leaves that key alone, and reads it as it was.
 */
export class WriteQueue {
  readonly #store: Store;
  readonly #backend: Backend;
  readonly #unsettled = new Set<Promise<void>>();
  readonly #fresh: Write[] = [];
  readonly #slowLane: Write[] = [];
  #slowLaneIsBusy = false;
  /** The order of the last edit that went ahead with each key, and of the last that cleared them all. */
  readonly #sentAhead = new Map<string, number>();
  #clearedAhead = 0;
  #lastOrder = 0;
  #closing: Promise<void> | undefined;

  constructor(store: Store, backend: Backend) {
    this.#store = store;
    this.#backend = backend;
  }

  add(plan: Plan, edit?: Edit): Promise<void> {
    if (this.#closing)
      throw new KRelayError('closed', 'These settings are closed. Open them again to write.');
    const seen: Write['seen'] = new Map();
    const shown = this.#preview(plan, seen);
    const committed = new Promise<void>((resolve, reject) => {
      this.#fresh.push({ order: ++this.#lastOrder, plan, edit, shown, seen, resolve, reject });
    });
    const forget = (): void => this.#forget(committed);
    this.#unsettled.add(committed);
    committed.then(forget, forget);
    if (this.#fresh.length === 1) void Promise.resolve().then(() => this.#sendFresh());
    this.#store.addPending(shown);
    return committed;
  }

  async sync(): Promise<void> {
    await Promise.all(this.#unsettled);
    await (this.#closing ?? this.#backend.catchUp());
  }

  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#unsettled).then(() => this.#backend.close());
    return this.#closing;
  }

  #preview(plan: Plan, seen: Write['seen']): Changes {
    const { view } = this.#store;
    const stored: Base['stored'] = (key) => seen.set(key, view.stored(key)).get(key);
    try {
      return plan({ stored, keys: view.keys });
    } catch {
      // It may have failed on values that are out of date. Its run for the commit decides, and reports.
      return new Map();
    }
  }

  #sendFresh(): void {
    const edits: Write[] = [];
    for (const write of this.#fresh.splice(0)) {
      if (write.edit && this.#backend.takesAtOnce(write.edit)) edits.push(write);
      else this.#slowLane.push(write);
    }
    if (edits.length) void this.#commitEdits(edits);
    void this.#runSlowLane();
  }

  async #commitEdits(writes: Write[]): Promise<void> {
    const all: Edit = { clear: false, changes: new Map() };
    for (const { edit, order } of writes) {
      if (edit!.clear) {
        all.clear = true;
        all.changes.clear();
        this.#clearedAhead = order;
      }
      for (const [key, text] of edit!.changes) {
        all.changes.set(key, text);
        this.#sentAhead.set(key, order);
      }
    }
    try {
      if (await this.#backend.commitAtOnce(all)) return this.#settle(writes);
    } catch (error) {
      return this.#settle(writes, error);
    }
    // The slow lane reconnects.
    for (const write of writes) this.#slowLane.push(write);
    this.#slowLane.sort((a, b) => a.order - b.order);
    void this.#runSlowLane();
  }

  async #runSlowLane(): Promise<void> {
    if (this.#slowLaneIsBusy) return;
    this.#slowLaneIsBusy = true;
    while (this.#slowLane.length) {
      const writes = this.#slowLane.splice(0);
      const lastWriter = new Map<string, Write>();
      try {
        await this.#backend.transact({
          compute: (base) => this.#combine(writes, base, lastWriter),
          isOvertaken: (key) => this.#isOvertaken(lastWriter.get(key)!, key),
        });
        this.#settle(writes);
      } catch (error) {
        this.#settle(writes, error);
      }
    }
    this.#slowLaneIsBusy = false;
  }

  #combine(writes: Write[], committed: Base, lastWriter: Map<string, Write>): Changes {
    const changes: Changes = new Map();
    const base = overlay(committed, changes);
    for (const write of writes) {
      const stored: Base['stored'] = (key) =>
        this.#isOvertaken(write, key) && write.seen.has(key) ? write.seen.get(key) : base.stored(key);
      try {
        write.error = undefined;
        for (const [key, text] of write.plan({ stored, keys: base.keys })) {
          if (this.#isOvertaken(write, key)) continue;
          changes.set(key, text);
          lastWriter.set(key, write);
        }
      } catch (error) {
        write.error = error;
      }
    }
    return changes;
  }

  #isOvertaken({ order }: Write, key: string): boolean {
    return Math.max(this.#clearedAhead, this.#sentAhead.get(key) ?? 0) > order;
  }

  #settle(writes: Write[], failure?: unknown): void {
    this.#store.removePending(writes.map(({ shown }) => shown));
    for (const { error = failure, resolve, reject } of writes) {
      if (error) reject(error);
      else resolve();
    }
  }

  #forget(committed: Promise<void>): void {
    this.#unsettled.delete(committed);
    if (!this.#unsettled.size) this.#sentAhead.clear();
  }
}
