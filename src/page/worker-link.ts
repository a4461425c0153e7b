import type { Connection } from '../common/dispatcher.js';
import { disposable } from '../common/disposable.js';
import { KRelayError } from '../common/error.js';
import type { Port } from '../common/port.js';
import type { PageMessage, WorkerMessage } from '../common/protocol.js';
import { Wire } from '../common/wire.js';
import type { Endpoint } from './api.js';
import { describe } from './diagnostics.js';
import type { Cancel } from './host.js';
import { Inbox } from './inbox.js';
import type { RelayParts } from './relay-parts.js';
import { holdLock, watchTab } from './tab.js';
import { isWorkerMessage } from './worker-messages.js';

/**
 * The page's end of one endpoint, through all its connections. Only the endpoint holds it, so a terminated
 * worker, of which browsers tell nothing, leaves nothing behind.
 */
export class WorkerLink {
  readonly #parts: RelayParts;
  readonly #port: Port;
  readonly #wire: Wire<WorkerMessage, PageMessage>;
  #inbox: Inbox;
  #connection: Connection | undefined;
  /** Names this connection to the worker. It is empty while closed, and while in the back/forward cache. */
  #name = '';
  /** Whether a `hello` has come in this connection. Before one, commands may have been missed. */
  #greeted = false;
  #announced = false;
  #worker: number | undefined;
  #stopWatchingTab: Cancel | undefined;
  #releaseLock: Cancel | undefined;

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

  connect(endpoint: Endpoint, features?: string[]): Connection {
    if (features || !this.#connection) this.#inbox.allowed = features && new Set(features);
    if (this.#connection) return this.#connection;
    const connection = disposable('close', () => {
      if (this.#connection !== connection) return;
      this.#connection = undefined;
      this.#stopWatchingTab = void this.#stopWatchingTab?.();
      endpoint.removeEventListener('error', this.#onWorkerError);
      this.#leave(false);
    });
    this.#connection = connection;
    endpoint.addEventListener('error', this.#onWorkerError);
    this.#wire.listen();
    if (endpoint !== this.#port) this.#watchTab();
    this.#arrive();
    return connection;
  }

  /** A new worker behind the same port counts from the start, and must not hear of the old one's commands. */
  #newInbox(): Inbox {
    const inbox: Inbox = new Inbox(this.#parts, (message, transfers) => {
      if (this.#name && this.#inbox === inbox) this.#wire.send(message, transfers);
    });
    return inbox;
  }

  #arrive(): void {
    this.#name ||= `krelay ${Math.random()}`;
    this.#sayReady();
    this.#announce(true);
  }

  #sayReady(): void {
    const name = this.#name;
    this.#wire.send(['ready', name, !!globalThis.document?.hasFocus()]);
    if (!this.#stopWatchingTab) return;
    this.#releaseLock ??= holdLock(
      name,
      () => this.#wire.send(['locked', name]),
      (cause) => console.warn('[krelay] The worker will not notice if this tab crashes.', cause),
    );
  }

  #leave(gone: boolean): void {
    const releaseLock = this.#releaseLock;
    const finish = (): void => {
      releaseLock?.();
      if (!this.#connection) this.#wire.stop();
    };
    if (gone) this.#inbox.dropAll();
    this.#inbox.sendNotices();
    this.#name = '';
    this.#greeted = false;
    this.#releaseLock = undefined;
    const answer = this.#wire.ask(['bye', this.#inbox.received, gone]);
    // If the lock came free before the worker read this, it would take a plain close for a crash.
    if (releaseLock && !gone) void answer.then(finish);
    else finish();
    this.#parts.delivery.review();
    this.#announce(false);
  }

  #watchTab(): void {
    this.#stopWatchingTab ??= watchTab({
      focus: () => this.#wire.send(['focus']),
      pagehide: () => this.#leave(true),
      pageshow: () => this.#arrive(),
    });
  }

  #announce(connected: boolean): void {
    if (this.#announced === connected) return;
    this.#announced = connected;
    this.#parts.monitor.emit({ type: connected ? 'connect' : 'disconnect' });
  }

  #receive(message: WorkerMessage): unknown {
    const { relay, commands, delivery, options } = this.#parts;
    const inbox = this.#inbox;
    if (message[0] === 'hello' && this.#name) return this.#onHello(message[1], message[2]);
    if (!this.#greeted) return;
    switch (message[0]) {
      case 'batch':
        inbox.takeBatch(message[1], message[2]);
        return delivery.review();
      case 'abort':
        inbox.abort(message[1]);
        return delivery.review();
      case 'clear':
        return inbox.clear(message[1], message[2]);
      case 'flush':
        return relay.flush();
      case 'query':
        commands.dropExpired();
        return describe(
          [...commands.features.values()].filter(({ name }) => inbox.allows(name)),
          commands,
          options,
        );
      case 'bye':
        this.#greeted = false;
        this.#announce(false);
        return inbox.received;
    }
  }

  #onHello(worker: number, shared: boolean): number {
    if ((this.#worker ?? worker) !== worker) {
      this.#inbox = Object.assign(this.#newInbox(), { allowed: this.#inbox.allowed });
    }
    this.#worker = worker;
    this.#greeted = true;
    if (shared) this.#watchTab();
    this.#arrive();
    return this.#inbox.received;
  }

  // Once a worker has spoken it has loaded, and its uncaught errors are the app's own business.
  readonly #onWorkerError = (event: unknown): void => {
    if (this.#worker !== undefined) return;
    const message = `A connected worker failed to start. ${(event as ErrorEvent).message ?? 'Check its URL.'}`;
    this.#parts.monitor.report(new KRelayError('worker-failed', message, { cause: event }));
  };
}
