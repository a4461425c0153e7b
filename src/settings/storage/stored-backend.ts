import { noteWrite, type StoreCopy, storeCopies } from '../../common/wire/shared-stores.js';
import type { Policy } from '../options.js';
import {
  type Backend,
  type Base,
  type Changes,
  type Edit,
  isErasure,
  type Proposal,
  type UnsettledWrite,
} from '../values/backend.js';
import type { Store } from '../values/store.js';
import { Follower } from './follower.js';
import { Journal } from './journal.js';
import { causeOf, isLostConnection } from './storage-errors.js';

/** Commits a store's writes to its database. */
export class StoredBackend implements Backend, StoreCopy {
  readonly id: string;
  unsettled = (): readonly UnsettledWrite[] => [];
  onLeaving: ((isLeaving: boolean) => void) | undefined;
  readonly #policy: Policy;
  readonly #journal: Journal;
  readonly #follower: Follower;
  #isLeaving = false;

  constructor(store: Store, policy: Policy) {
    this.id = policy.id;
    this.#policy = policy;
    this.#journal = new Journal(policy);
    this.#follower = new Follower(store, policy, this.#journal, {
      onLoad: () => this.noteWrites(),
      onLeaving: (isLeaving) => {
        this.#isLeaving = isLeaving;
        this.onLeaving?.(isLeaving);
      },
    });
  }

  async open(): Promise<void> {
    storeCopies.add(this);
    try {
      await this.#follower.open();
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  openInBackground(): Promise<void> {
    storeCopies.add(this);
    return this.#follower.openInBackground();
  }

  noteWrites(): void {
    this.#journal.note(this.unsettled(), this.#follower.replica?.entries, this.#isLeaving);
  }

  /** A page that leaves has no time to encrypt a `null`. The next copy that sees it does. */
  takesAtOnce(changes: Changes, isLeaving: boolean): boolean {
    const isPlain = ([key, text]: [string, string | undefined]): boolean =>
      text === undefined || !this.#policy.encrypts(key) || (isLeaving && isErasure(text));
    return !!this.#follower.replica && [...changes].every(isPlain);
  }

  async commitAtOnce(edit: Edit): Promise<boolean> {
    const replica = this.#follower.replica!;
    const commit = await replica.send(edit).catch((error: unknown) => {
      if (causeOf(error) === 'AbortError') this.#journal.keepNotes();
      if (!isLostConnection(error)) throw error;
      this.#follower.disconnect(replica);
    });
    if (!commit) return false;
    noteWrite(this.id);
    // The commit stands even if reading on fails.
    await this.#follower.inTurnOn(replica, () => replica.catchUpTo(commit));
    return true;
  }

  async attempt(propose: (base: Base) => Proposal, attempts: number): Promise<boolean> {
    const isCommitted =
      (await this.#follower.inTurn((replica) => replica.attempt(propose, attempts))) ?? true;
    if (isCommitted) noteWrite(this.id);
    return isCommitted;
  }

  catchUp(): Promise<void> {
    return this.#follower.inTurn((replica) => replica.catchUp());
  }

  refresh(): Promise<void> {
    return this.#follower.refresh();
  }

  pendingWrites(): Promise<void>[] {
    return this.unsettled().map(({ outcome }) => outcome.promise);
  }

  close(): Promise<void> {
    storeCopies.delete(this);
    return this.#follower.close();
  }
}
