import type { Connection } from '../../common/contract/dispatcher.js';
import { disposable } from '../../common/contract/disposable.js';
import { holdLock } from '../../common/wire/locks.js';
import { isOwnWorker, type Port } from '../../common/wire/port.js';
import type { Hello, PageMessage, WorkerMessage } from '../../common/wire/protocol.js';
import { Wire } from '../../common/wire/wire.js';
import type { Endpoint } from '../api.js';
import { describe } from '../diagnostics/debug-info.js';
import type { Cancel } from '../clock.js';
import type { RelayParts } from '../relay-parts.js';
import { Inbox } from './inbox.js';
import type { PageSessions } from './page-sessions.js';
import { watchTab } from './tab.js';
import { workerFailed } from './worker-error.js';
import { isWorkerMessage } from './worker-messages.js';

type State =
  /** The app has not connected, or has closed the connection. */
  | 'closed'
  /** The tab is in the back/forward cache. */
  | 'cached'
  /** No `hello` has come yet. Batches are ignored, as one before them may have been missed. */
  | 'listening'
  | 'open'
  /** The worker has closed its end. Its next `hello` opens the link again. */
  | 'worker-closed';

/** The lock by which a SharedWorker notices that this tab has crashed. It has a name once it is held. */
interface TabLock {
  name?: string;
  release?(): void;
}

const isConnected = (state: State): boolean => state === 'listening' || state === 'open';
const hasFocus = (): boolean => globalThis.document?.hasFocus() ?? false;

/**
 * The page's end of one endpoint, through all its connections. Only the endpoint holds it, so a terminated
 * worker, of which browsers tell nothing, leaves nothing behind.
 */
export class WorkerLink {
  readonly #parts: RelayParts;
  readonly #port: Port;
  readonly #wire: Wire<WorkerMessage, PageMessage>;
  #sessions: PageSessions | undefined;
  #state: State = 'closed';
  #inbox: Inbox;
  #connection: Connection | undefined;
  #lastHello: Hello | undefined;
  #stopWatchingTab: Cancel | undefined;
  #lock: TabLock | undefined;
  /** A `SharedWorker` is of the origin that made it. A bare port may have been handed over from any. */
  #isSameOrigin = false;
  /** The locks of closed connections, oldest first. Each is kept until the worker has read its `bye`. */
  readonly #closingLocks: TabLock[] = [];

  constructor(port: Port, parts: RelayParts) {
    this.#parts = parts;
    this.#port = port;
    this.#inbox = this.#newInbox();
    this.#wire = new Wire(port, {
      scope: parts.relay.scope,
      report: parts.monitor.report,
      isValid: isWorkerMessage,
      receive: (message) => this.#receive(message),
    });
  }

  connect(endpoint: Endpoint, features?: string[], sessions?: PageSessions): Connection {
    if (features || !this.#connection) this.#inbox.allowed = features && new Set(features);
    if (sessions) {
      sessions.succeed(this.#sessions);
      this.#sessions = sessions;
      if (!isOwnWorker(this.#port)) this.#watchTab();
      if (this.#connection) this.#sayReady();
    }
    return this.#connection ?? this.#open(endpoint);
  }

  disconnect(): void {
    this.#connection?.close();
  }

  #open(endpoint: Endpoint): Connection {
    const connection = disposable('close', () => {
      if (this.#connection === connection) this.#close(endpoint);
    });
    this.#connection = connection;
    this.#isSameOrigin = typeof SharedWorker !== 'undefined' && endpoint instanceof SharedWorker;
    endpoint.addEventListener('error', this.#onWorkerError);
    this.#wire.listen();
    // In Node, a port with a listener would keep the process alive.
    (this.#port as { unref?(): void }).unref?.();
    if (endpoint !== this.#port) this.#watchTab();
    this.#sayReady();
    return connection;
  }

  #close(endpoint: Endpoint): void {
    this.#connection = undefined;
    this.#stopWatchingTab?.();
    this.#stopWatchingTab = undefined;
    endpoint.removeEventListener('error', this.#onWorkerError);
    // If the lock came free before the worker read the `bye`, it would take a plain close for a crash.
    if (this.#lock) this.#closingLocks.push(this.#lock);
    if (!this.#closingLocks.length) this.#wire.stop();
    this.#sayBye('closed');
    this.#sessions?.end('closed');
  }

  #onPageHide(): void {
    this.#inbox.dropAll();
    this.#parts.delivery.schedule();
    // A held lock would keep the tab out of the back/forward cache.
    this.#lock?.release?.();
    this.#sayBye('cached');
    this.#sessions?.end('left');
  }

  #sayReady(): void {
    this.#askForHello(this.#sessions?.askForNext());
    if (this.#state !== 'open') this.#enter('listening');
  }

  #askForHello(session: number | undefined): void {
    this.#wire.send({ kind: 'ready', focused: hasFocus(), session });
  }

  #sayBye(state: 'closed' | 'cached'): void {
    const greeting = this.#lastHello?.greeting ?? 0;
    this.#lock = undefined;
    this.#sessions?.channel?.beforePost();
    this.#inbox.sendNotices();
    this.#wire.send({ kind: 'bye', greeting, received: this.#inbox.received, gone: state === 'cached' });
    this.#enter(state);
  }

  #enter(state: State): void {
    const wasConnected = isConnected(this.#state);
    this.#state = state;
    if (isConnected(state) === wasConnected) return;
    this.#parts.monitor.emit({ type: wasConnected ? 'disconnect' : 'connect' });
  }

  #receive(message: WorkerMessage): void {
    const { relay, queue, delivery, options } = this.#parts;
    const inbox = this.#inbox;
    if (message.kind === 'bye-ack') return this.#onByeAck();
    if (message.kind === 'hello') return this.#onHello(message);
    if (this.#state !== 'open') return;
    switch (message.kind) {
      case 'channel':
        return this.#sessions?.takeMessage(message.body);
      case 'batch':
        inbox.takeBatch(message);
        return delivery.schedule();
      case 'abort':
        inbox.abort(message.serials);
        return delivery.schedule();
      case 'clear':
        return inbox.clear(message.feature, message.sequence);
      case 'flush':
        void relay.flush().then(() => this.#sendFor(inbox, { kind: 'answer', question: message.question }));
        return;
      case 'query': {
        queue.dropExpired();
        delivery.schedule();
        const names = queue.features.names().filter((name) => inbox.allows(name));
        const info = describe(queue.features, names, options);
        return this.#sendFor(inbox, { kind: 'answer', question: message.question, info });
      }
      case 'bye':
        this.#wire.send({ kind: 'bye-ack', received: inbox.received });
        this.#enter('worker-closed');
        return this.#sessions?.end('closed');
    }
  }

  #onHello(hello: Hello): void {
    const { worker, greeting, shared } = hello;
    if (this.#state === 'closed' || this.#state === 'cached') return;
    if (this.#lastHello && this.#lastHello.worker !== worker) {
      // A new worker behind the same port counts from the start, and must not hear of the old one's commands.
      const { allowed } = this.#inbox;
      this.#inbox = this.#newInbox();
      this.#inbox.allowed = allowed;
    }
    this.#lastHello = hello;
    this.#wire.send({ kind: 'welcome', greeting, received: this.#inbox.received, focused: hasFocus() });
    if (shared) this.#watchTab();
    if (shared) this.#announceLock();
    this.#enter('open');
    const missedSession = this.#sessions?.takeHello(hello, (body, transfers) =>
      this.#wire.send({ kind: 'channel', body }, transfers),
    );
    if (missedSession) this.#askForHello(missedSession);
  }

  #onByeAck(): void {
    this.#closingLocks.shift()?.release?.();
    if (this.#state === 'closed' && !this.#closingLocks.length) this.#wire.stop();
  }

  #announceLock(): void {
    if (this.#lock?.name) {
      this.#wire.send({ kind: 'locked', lock: this.#lock.name, sameOrigin: this.#isSameOrigin });
    }
    if (this.#lock) return;
    const lock: TabLock = {};
    this.#lock = lock;
    lock.release = holdLock((name) => {
      lock.name = name;
      if (this.#lock === lock) this.#announceLock();
    });
  }

  #watchTab(): void {
    this.#stopWatchingTab ??= watchTab({
      onFocus: () => this.#wire.send({ kind: 'focus' }),
      onLeave: () => this.#onPageHide(),
      onShow: () => {
        if (this.#state !== 'cached') return;
        this.#sayReady();
        this.#sessions?.end('renewed');
      },
    });
  }

  #newInbox(): Inbox {
    const inbox: Inbox = new Inbox(
      this.#port,
      this.#parts,
      (message, transfers) => this.#sendFor(inbox, message, transfers),
      { findRow: (value) => this.#sessions?.channel?.findRow?.(value) },
    );
    return inbox;
  }

  /** Sends a message that concerns one worker, unless that worker can no longer be reached. */
  #sendFor(inbox: Inbox, message: PageMessage, transfers?: object[]): void {
    if (this.#inbox === inbox && isConnected(this.#state)) this.#wire.send(message, transfers);
  }

  // Once a worker has spoken it has loaded, and its uncaught errors are the app's own business. A channel's
  // add-on watches the start itself.
  readonly #onWorkerError = (event: unknown): void => {
    if (!this.#lastHello && !this.#sessions?.channel) this.#parts.monitor.report(workerFailed(event));
  };
}
