import type { KRelayError } from '../../common/errors/error.js';
import { timer } from '../../common/timer.js';
import type { Policy } from '../options.js';
import { isErasure } from '../values/backend.js';
import type { Store } from '../values/store.js';
import { Announcements, type News } from './announcements.js';
import { allowEviction, connect } from './connect.js';
import { Database } from './database.js';
import { writeFirstPaint } from './first-paint.js';
import { removeImported, warnIfNoPageImports } from './import.js';
import type { Journal } from './journal.js';
import { isExposed, prepare, sealExposed } from './prepare.js';
import { Replica } from './replica.js';
import { causeOf, isLostConnection, storageFailed } from './storage-errors.js';
import { readErasures } from './superseded.js';

/** The waits after which a store that could not open in the background tries again by itself. */
const RETRY_MS = [500, 2000, 8000];
/** How long a worker gives its page to open the store too. */
const IMPORT_PATIENCE_MS = 5000;

/** The copies of this thread that are opening again, as their database has been deleted. */
export const reopenings = new Set<Promise<void>>();

interface FollowerEvents {
  /** The store has the values of a new connection. */
  onLoad(): void;
  /** The page begins to leave, or is back from the back/forward cache. */
  onLeaving(isLeaving: boolean): void;
}

/** Keeps a store in step with its database, through any number of connections. */
export class Follower {
  readonly #store: Store;
  readonly #policy: Policy;
  readonly #journal: Journal;
  readonly #events: FollowerEvents;
  readonly #releaseLock: () => void;
  /** Nothing while it has not opened, has failed or has lost its connection. The next use then connects. */
  #replica: Replica | undefined;
  #announcements: Announcements | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #refreshIsWaiting = false;
  #isClosed = false;
  /** Nobody else hears of a failure while `openSettings` is waiting for it. */
  #hasOpener = false;

  constructor(store: Store, policy: Policy, journal: Journal, events: FollowerEvents) {
    this.#store = store;
    this.#policy = policy;
    this.#journal = journal;
    this.#events = events;
    this.#releaseLock = allowEviction(policy.id);
    store.onShow = (keys) => {
      // A copy that is not connected may be out of date, but what it removes has to go all the same.
      const known = this.#replica
        ? keys
        : keys.filter((key) => store.pending.has(key) && isErasure(store.view.stored(key)));
      writeFirstPaint(policy, store.view, known);
    };
    store.status.enter('starting');
    if (policy.importLocalStorage.size && !('document' in globalThis))
      timer(() => this.#checkImport(), IMPORT_PATIENCE_MS);
  }

  get replica(): Replica | undefined {
    return this.#replica;
  }

  async open(): Promise<void> {
    this.#hasOpener = true;
    await this.inTurn(async () => {});
    this.#hasOpener = false;
  }

  async openInBackground(retries = RETRY_MS): Promise<void> {
    await this.inTurn(async () => {}).catch(({ code }: KRelayError) => {
      const [delayMs, ...later] = retries;
      if (delayMs && code.startsWith('storage-') && 'indexedDB' in globalThis)
        setTimeout(() => this.openInBackground(later), delayMs);
    });
  }

  /** Reads what has changed. It never rejects. */
  async refresh(): Promise<void> {
    if (this.#followsNews) await this.#inBackground((replica) => replica.catchUp());
  }

  async close(): Promise<void> {
    // Behind any work that is under way, which would open the database again.
    this.#lastTurn = this.#lastTurn.then(() => {
      this.#isClosed = true;
      this.#announcements?.close();
      this.#releaseLock();
      if (this.#replica) this.disconnect(this.#replica);
    });
    await this.#lastTurn;
  }

  /** Runs `action` after all earlier ones, on an open connection. If that is lost, it gets one more try on a new one. */
  inTurn<Result>(action: (replica: Replica) => Promise<Result>): Promise<Result | undefined> {
    const attempt = async (mayRetry: boolean): Promise<Result | undefined> => {
      if (this.#isClosed) return undefined;
      let replica = this.#replica;
      try {
        replica ??= await this.#connect();
        return await action(replica);
      } catch (cause) {
        const error = storageFailed(this.#policy, cause);
        const isSuperseded = error.code === 'newer-version';
        if (replica && (isSuperseded || isLostConnection(error))) this.disconnect(replica);
        if (mayRetry && isLostConnection(error)) return attempt(false);
        if (causeOf(error) === 'AbortError') this.#journal.keepNotes();
        if (isSuperseded) await this.#takeErasures();
        throw !replica || isSuperseded ? this.#fail(error) : error;
      }
    };
    const turn = this.#lastTurn.then(() => attempt(true));
    // Its caller hears of a failure.
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  /** For work that has no caller. */
  async #inBackground(action: (replica: Replica) => Promise<unknown>): Promise<void> {
    try {
      await this.inTurn(action);
    } catch (error) {
      if (!this.#store.status.is('failed')) this.#policy.report(error as KRelayError);
    }
  }

  /** For such work that a new connection makes needless, as it reads everything. */
  inTurnOn(replica: Replica | undefined, action: (replica: Replica) => Promise<void>): Promise<void> {
    return this.#inBackground(async (current) => current === replica && action(current));
  }

  async #connect(): Promise<Replica> {
    const policy = this.#policy;
    if ('indexedDB' in globalThis && 'BroadcastChannel' in globalThis) {
      this.#announcements ??= new Announcements(policy.id, (news) => this.#onNews(news));
    }
    const connection = await connect(policy);
    const replica = new Replica(
      new Database(connection, policy),
      policy,
      this.#announcements!,
      this.#journal,
    );
    let isLost = false;
    const onLoss = (isDeleted: boolean): void => {
      isLost = true;
      this.disconnect(replica);
      if (!isDeleted) return this.#refreshSoon();
      this.#forgetAll();
      // Only an open store can take a write from a page that is leaving.
      const reopening = this.openInBackground().then(() => void reopenings.delete(reopening));
      reopenings.add(reopening);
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
    this.#replica = replica;
    replica.onChange = (keys) => {
      removeImported(this.#policy, keys);
      this.#journal.noteCommit(keys, replica.entries);
      store.show(keys);
      if (keys.some((key) => isExposed(replica, this.#policy, key))) {
        void this.inTurnOn(replica, () => sealExposed(replica, this.#policy));
      }
    };
    store.load(replica.entries);
    this.#events.onLoad();
    writeFirstPaint(this.#policy, store.view);
    store.status.enter('ready');
  }

  disconnect(replica: Replica): void {
    replica.onChange = undefined;
    replica.database.close();
    if (this.#replica === replica) this.#replica = undefined;
  }

  /** It keeps its last values. Each new kind of failure is reported once. Returns the error to reject with. */
  #fail(error: KRelayError): KRelayError {
    const { status } = this.#store;
    if (status.state.error?.code === error.code) return status.state.error;
    status.enter('failed', error);
    if (!this.#hasOpener) this.#policy.report(error);
    return error;
  }

  /** A copy that a newer version has superseded still follows its erasures. */
  get #followsNews(): boolean {
    const { status, error } = this.#store.status.state;
    return status !== 'failed' || error?.code === 'newer-version';
  }

  async #takeErasures(): Promise<void> {
    const store = this.#store;
    if (!store.committed.keys().length) return;
    // It fails if the format is newer too, and nothing can be known of that.
    await readErasures(store.committed, this.#policy, this.#announcements!, this.#journal).then(
      (erasures) => store.erase(erasures),
      () => {},
    );
  }

  #checkImport(): void {
    void this.inTurnOn(this.#replica, async (replica) => {
      await replica.catchUp();
      warnIfNoPageImports(this.#policy, replica.imported);
    });
  }

  #forgetAll(): void {
    this.#store.forgetAll();
    writeFirstPaint(this.#policy, this.#store.view);
  }

  #refreshSoon(): void {
    if (this.#refreshIsWaiting) return;
    this.#refreshIsWaiting = true;
    // News from here on may come too late for this read, and so needs another.
    void this.#lastTurn.then(() => {
      this.#refreshIsWaiting = false;
    });
    void this.#inBackground((replica) => replica.catchUp());
  }

  #onNews(news: News): void {
    const hasFailed = this.#store.status.is('failed');
    if (news === 'leaving' || news === 'back') this.#events.onLeaving(news === 'leaving');
    // A copy that has a connection is told of a deletion through that.
    if (news === 'deleted') return hasFailed ? this.#forgetAll() : undefined;
    if (!this.#followsNews || news === 'leaving') return;
    // A page hears nothing in the back/forward cache. A copy that is opening may have read before this commit.
    if (news === 'changed' || news === 'back' || !this.#replica) return this.#refreshSoon();
    void this.inTurnOn(this.#replica, (replica) => replica.catchUpTo(news));
  }
}
