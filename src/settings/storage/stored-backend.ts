import type { KRelayError } from '../../common/errors/error.js';
import type { Backend, Edit, Transaction } from '../copy/backend.js';
import type { Store } from '../copy/store.js';
import type { Policy } from '../options.js';
import { Announcements } from './announcements.js';
import { connect } from './connect.js';
import { Database } from './database.js';
import { writeFirstPaint } from './first-paint.js';
import type { NumberedCommit } from './log.js';
import { prepare } from './prepare.js';
import { Replica } from './replica.js';
import { isLostConnection, storageFailed } from './storage-errors.js';

type State =
  /** It has not opened yet, has lost its connection, or its database was deleted. The next use connects. */
  | { name: 'disconnected' }
  | { name: 'open'; replica: Replica }
  /** It could not open, or a newer version has taken over. It keeps its last values. */
  | { name: 'failed'; error: KRelayError }
  | { name: 'closed' };

/** Keeps a store in step with its database, through any number of connections. */
export class StoredBackend implements Backend {
  readonly #store: Store;
  readonly #policy: Policy;
  #state: State = { name: 'disconnected' };
  #announcements: Announcements | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #refreshIsWaiting = false;
  #hasOpened = false;

  constructor(store: Store, policy: Policy) {
    this.#store = store;
    this.#policy = policy;
  }

  get isClosed(): boolean {
    return this.#state.name === 'closed';
  }

  /** Call it once, before any other method. */
  open(): Promise<void> {
    return this.#inTurn(async () => {});
  }

  takesAtOnce({ changes }: Edit): boolean {
    const needsSealing = [...changes].some(([key, text]) => text !== undefined && this.#policy.encrypts(key));
    return this.#state.name === 'open' && !needsSealing;
  }

  async commitAtOnce(edit: Edit): Promise<boolean> {
    if (this.#state.name !== 'open') return false;
    const { replica } = this.#state;
    const commit = await replica.append(edit).catch((error: unknown) => {
      if (!isLostConnection(error)) throw error;
      this.#disconnect(replica);
    });
    if (!commit) return false;
    await this.#inTurn(async (current) => {
      // A new connection has read everything anyway.
      if (current === replica) await replica.catchUpTo(commit);
      await current.compactIfNeeded();
    });
    return true;
  }

  transact({ compute, isOvertaken }: Transaction): Promise<void> {
    return this.#inTurn(async (replica) => {
      await replica.catchUp();
      await replica.transact((base) => {
        const changes = compute(base);
        return changes.size ? { changes } : undefined;
      }, isOvertaken);
      await replica.compactIfNeeded();
    });
  }

  catchUp(): Promise<void> {
    return this.#inTurn((replica) => replica.catchUp());
  }

  async close(): Promise<void> {
    this.#announcements?.close();
    // Behind any work that is under way, which would open the database again.
    const turn = this.#lastTurn.then(() => this.#end({ name: 'closed' }));
    this.#lastTurn = turn;
    await turn;
  }

  /** Runs `action` after all earlier ones, on an open connection. If that is lost, it gets one more try on a new one. */
  #inTurn(action: (replica: Replica) => Promise<void>): Promise<void> {
    const attempt = async (mayRetry: boolean): Promise<void> => {
      if (this.#state.name === 'closed') return;
      if (this.#state.name === 'failed') throw this.#state.error;
      let replica: Replica | undefined;
      try {
        replica = this.#state.name === 'open' ? this.#state.replica : await this.#connect();
        await action(replica);
      } catch (cause) {
        if (replica && isLostConnection(cause)) this.#disconnect(replica);
        if (mayRetry && isLostConnection(cause)) return attempt(false);
        throw this.#noteFailure(storageFailed(this.#policy, cause));
      }
    };
    const turn = this.#lastTurn.then(() => attempt(true));
    // Its caller hears of a failure.
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  async #connect(): Promise<Replica> {
    const policy = this.#policy;
    const connection = await connect(policy);
    this.#announcements ??= new Announcements(policy.id, (commit) => this.#onNews(commit));
    const replica = new Replica(new Database(connection, policy), policy, this.#announcements);
    let isLost = false;
    const onLoss = (isDeleted: boolean): void => {
      isLost = true;
      this.#disconnect(replica);
      if (isDeleted) this.#store.replaceAll(new Map());
      else this.#refresh();
    };
    connection.onversionchange = ({ newVersion }) => onLoss(newVersion === null);
    connection.onclose = () => onLoss(false);
    try {
      await prepare(replica, policy);
    } catch (error) {
      connection.close();
      throw error;
    }
    if (isLost) return this.#connect();
    this.#adopt(replica);
    return replica;
  }

  #adopt(replica: Replica): void {
    const store = this.#store;
    const policy = this.#policy;
    this.#state = { name: 'open', replica };
    this.#hasOpened = true;
    replica.onChange = (changes) => store.absorb(changes);
    store.onShow = (keys) => {
      if (keys.some((key) => policy.firstPaint.has(key))) writeFirstPaint(policy, store.view);
    };
    store.replaceAll(replica.values);
    writeFirstPaint(policy, store.view);
  }

  #disconnect(replica: Replica): void {
    replica.onChange = undefined;
    replica.database.close();
    if (this.#state.name === 'open' && this.#state.replica === replica)
      this.#state = { name: 'disconnected' };
  }

  /** Some failures are for good. Returns the error. */
  #noteFailure(error: KRelayError): KRelayError {
    if (this.#hasOpened && error.code !== 'newer-version') return error;
    this.#end({ name: 'failed', error });
    if (this.#hasOpened) this.#policy.report(error);
    return error;
  }

  #end(state: State): void {
    if (this.#state.name === 'open') this.#disconnect(this.#state.replica);
    this.#announcements?.close();
    this.#store.onShow = undefined;
    this.#state = state;
  }

  #refresh(): void {
    if (this.#refreshIsWaiting) return;
    this.#refreshIsWaiting = true;
    // News from here on may come too late for this read, and so needs another.
    void this.#lastTurn.then(() => {
      this.#refreshIsWaiting = false;
    });
    this.catchUp().catch(this.#reportUnlessFailed);
  }

  #onNews(commit: NumberedCommit | undefined): void {
    if (!commit || this.#state.name !== 'open') return this.#refresh();
    const { replica } = this.#state;
    // A new connection has read everything anyway.
    const turn = this.#inTurn(async (current) =>
      current === replica ? replica.catchUpTo(commit) : undefined,
    );
    turn.catch(this.#reportUnlessFailed);
  }

  // A failure for good has been reported already.
  readonly #reportUnlessFailed = (error: KRelayError): void => {
    if (this.#state.name !== 'failed') this.#policy.report(error);
  };
}
