import { MAX_WAITING, tooMany } from '../../common/bounds.js';
import { KRelayError } from '../../common/errors/error.js';
import { type Backend, type Base, OPTIMISTIC_ATTEMPTS, type Proposal } from './backend.js';
import { WriteBatch, findUnhindered } from './write-batch.js';
import type { Store } from './store.js';
import { type Plan, Write, type WriteKind } from './write.js';

/**
 * Commits one copy's writes, in order. They take turns: each turn reads the latest values, runs the plans, and commits.
 * A plain write needs neither those values nor encryption. If nothing waits before it, it is sent at the end of its task.
 *
 * A write overtakes an earlier one only if that is losing a race or has come back from the storage, or if the page is leaving.
 */
export class WriteQueue {
  readonly #store: Store;
  readonly #backend: Backend;
  /** Those that have not settled, in order. */
  #writes: Write[] = [];
  #lastOrder = 0;
  #isInTurn = false;
  #isLeaving = false;
  #closing: Promise<void> | undefined;

  constructor(store: Store, backend: Backend) {
    this.#store = store;
    this.#backend = backend;
    store.onLoad = () => {
      store.pending.clear();
      for (const write of this.#writes) {
        write.run(store.view);
        this.#showPending(write);
      }
    };
    store.onDeleted = () => this.#settle(this.#writes);
    backend.unsettled = () => this.#writes;
    backend.onLeaving = (isLeaving) => {
      this.#isLeaving = isLeaving;
      this.#advance();
    };
  }

  add(kind: WriteKind, plan: Plan): Promise<void> {
    if (this.#closing)
      throw new KRelayError('closed', 'These settings are closed. Open them again to write.');
    if (this.#writes.length >= MAX_WAITING && kind !== 'clear')
      throw tooMany('writes of settings', 'Await some first, or make them in one update().');
    const write = new Write(kind, ++this.#lastOrder, plan);
    this.#writes.push(write);
    void Promise.resolve().then(() => write.order === this.#lastOrder && this.#advance());
    write.run(this.#store.view);
    this.#showPending(write);
    this.#store.show([...write.changes.keys()]);
    return write.outcome.promise;
  }

  async sync(): Promise<void> {
    await Promise.all(this.#writes.map((write) => write.outcome.promise));
    await (this.#closing ?? this.#backend.catchUp());
  }

  close(): Promise<void> {
    const promises = this.#writes.map((write) => write.outcome.promise);
    this.#closing ??= Promise.allSettled(promises).then(() => this.#backend.close());
    return this.#closing;
  }

  #advance(): void {
    this.#backend.noteWrites?.();
    const sendable = this.#findSendable();
    if (sendable.length) void this.#sendAtOnce(sendable);
    // What has been sent may come back, and a turn has to know what came before it.
    const areAllWaiting = this.#writes.every(({ state }) => state === 'waiting');
    if (this.#writes.length && areAllWaiting && !this.#isInTurn) void this.#takeTurn();
  }

  #findSendable(): Write[] {
    const isPlain = ({ kind, error, needs, overtaken, changes }: Write): boolean =>
      kind !== 'update' &&
      !error &&
      !needs &&
      !overtaken.size &&
      this.#backend.takesAtOnce(changes, this.#isLeaving);
    const those = (state: Write['state']): Write[] => this.#writes.filter((write) => write.state === state);
    if (this.#isLeaving) {
      // A turn's commit may yet lose. Its plain writes are sent again, unless that would undo a later write in it.
      const repeatable = findUnhindered(those('committing').reverse(), (write) => !isPlain(write)).reverse();
      return [...repeatable, ...those('waiting').filter(isPlain)].sort((a, b) => a.order - b.order);
    }
    const waiting = this.#isInTurn ? [] : those('waiting');
    const end = waiting.findIndex((write) => !isPlain(write));
    return end < 0 ? waiting : waiting.slice(0, end);
  }

  async #sendAtOnce(writes: Write[]): Promise<void> {
    const batch = new WriteBatch(this.#store.committed);
    const clearedAt = writes.filter(({ kind }) => kind === 'clear').at(-1)?.order ?? 0;
    for (const write of writes) {
      write.state = 'sent';
      batch.add(write);
    }
    try {
      if (
        await this.#backend.commitAtOnce({
          changes: batch.changes,
          clear: clearedAt > 0,
          order: writes.at(-1)!.order,
        })
      ) {
        this.#succeed([...this.#writes.filter(({ order }) => order < clearedAt), ...writes], batch);
      } else this.#takeBack(writes, 'turn');
    } catch (error) {
      // Only a turn can remove where there is no room to write.
      this.#fail(writes, error, writes.length > 1 || writes[0]!.onlyRemoves);
    }
    this.#advance();
  }

  async #takeTurn(): Promise<void> {
    const first = this.#writes[0]!;
    const candidates = first.needs === 'turn alone' ? [first] : [...this.#writes];
    let chosen = candidates;
    let batch = new WriteBatch(this.#store.committed);
    const propose = (committed: Base): Proposal => {
      chosen =
        first.attempts < OPTIMISTIC_ATTEMPTS ? this.#leaveOutLosers(candidates, committed) : candidates;
      batch = new WriteBatch(committed);
      for (const write of chosen) {
        const base = batch.baseOf(write);
        if (!write.attempts || !write.isUpToDate(base)) write.run(base);
        batch.add(write);
      }
      return {
        changes: batch.changes,
        order: chosen.at(-1)!.order,
        isConditional: chosen.some((write) => write.isConditional),
        onlyRemoves: chosen.every((write) => write.onlyRemoves),
        confirm: () => this.#confirm(chosen),
      };
    };
    const notSent = (): Write[] => chosen.filter(({ state }) => state !== 'sent');
    this.#isInTurn = true;
    try {
      if (await this.#backend.attempt(propose, first.attempts)) this.#succeed(chosen, batch);
      else this.#takeBack(notSent());
    } catch (error) {
      this.#fail(notSent(), error, chosen.length > 1);
    }
    for (const write of candidates) write.attempts++;
    this.#isInTurn = false;
    this.#advance();
  }

  /** An update that has lost to another copy may lose again, so writes of other keys are committed without it. */
  #leaveOutLosers(writes: Write[], committed: Base): Write[] {
    const batch = new WriteBatch(committed);
    const unhindered = findUnhindered(writes, (write) => {
      const hasLost = write.attempts > 0 && !write.isUpToDate(batch.baseOf(write));
      batch.add(write);
      return hasLost;
    });
    return unhindered.length ? unhindered : writes;
  }

  /** A turn is void if the page has sent writes ahead meanwhile, or if the store has been deleted. */
  #confirm(chosen: Write[]): boolean {
    const isVoid = [...this.#writes, ...chosen].some(({ state }) => state === 'sent' || state === 'settled');
    if (!isVoid) for (const write of chosen) write.state = 'committing';
    return !isVoid;
  }

  #takeBack(writes: Write[], needs?: Write['needs']): void {
    for (const write of writes) {
      if (write.state !== 'settled') write.state = 'waiting';
      write.needs = needs ?? write.needs;
    }
  }

  #fail(writes: Write[], failure: unknown, mayFitAlone: boolean): void {
    if (mayFitAlone && (failure as KRelayError).code === 'storage-full') this.#takeBack(writes, 'turn alone');
    else this.#settle(writes, failure);
  }

  #succeed(writes: Write[], batch: WriteBatch): void {
    const committed = new Set(writes);
    batch.overtake(this.#writes.filter((write) => !committed.has(write)));
    this.#settle(writes);
  }

  #settle(writes: Write[], failure?: unknown): void {
    const { pending } = this.#store;
    const keys = [...pending.keys()];
    for (const write of writes) write.settle(failure);
    this.#writes = this.#writes.filter(({ state }) => state !== 'settled');
    pending.clear();
    for (const write of this.#writes) this.#showPending(write);
    this.#store.show([...keys, ...pending.keys()]);
  }

  #showPending({ changes, overtaken }: Write): void {
    for (const [key, text] of changes) {
      if (!overtaken.has(key)) this.#store.pending.set(key, text);
    }
  }
}
