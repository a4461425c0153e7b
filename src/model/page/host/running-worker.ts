import type { Connection } from '../../../common/contract/dispatcher.js';
import { type Deferred, deferred } from '../../../common/deferred.js';
import { demand, type KRelayError } from '../../../common/errors/error.js';
import type { Cancel } from '../../../common/timer.js';
import type { Channel, Send, SessionEnd } from '../../../common/wire/channel.js';
import { inOrder } from '../../../common/wire/in-order.js';
import { isPort, type Port, portOf } from '../../../common/wire/port.js';
import { type Hello, PROTOCOL_VERSION } from '../../../common/wire/protocol.js';
import { badMessage, envelopeOf } from '../../../common/wire/wire.js';
import { type Endpoint, openChannel } from '../../../page/add-on.js';
import { KRelay, type Relay } from '../../../page/index.js';
import type { Exposed } from '../../common/protocol.js';
import { DeathWatch } from './death-watch.js';
import { hostError } from './host-error.js';
import { Session, type SessionParts } from './session.js';

/** A worker that has exposed no models by now has most likely been set up wrongly. */
const SILENCE_MS = 10_000;

interface WorkerEvents {
  /** Runs before the page connects, and may throw. */
  onStart(endpoint: Endpoint, port: Port): void;
  onAbandon(): void;
  onExposed(exposed: Exposed): void;
  /** The tab is leaving, and hears nothing until it returns. */
  onLeave(error: KRelayError): void;
  /** The page has asked for a new session. The worker lives on, but holds nothing for this page. */
  onRenewal(error: KRelayError, hadExposed: boolean): void;
  /** Sends the call that a field has held back. */
  beforePost(): void;
  onEnd(error: KRelayError): void;
}

/** One worker, from its start to its end: the page's side of its channel. */
export class RunningWorker implements Channel {
  /** The latest session, which has ended if the tab is leaving. It is missing while the page waits for a session. */
  session: Session | undefined;
  /** Set while the tab is leaving. What the tab still sends arrives, but nothing comes back. */
  disconnectError: KRelayError | undefined;
  readonly findRow: Channel['findRow'];
  readonly #name: string;
  readonly #endpoint: Endpoint;
  readonly #port: Port;
  readonly #relay: Relay;
  readonly #parts: SessionParts;
  readonly #events: WorkerEvents;
  readonly #watch: DeathWatch;
  readonly #cancelWarning: Cancel;
  #connection: Connection | undefined;
  /** The connection of the host's own relay, if the channel is on another's link. */
  #commandConnection: Connection | undefined;
  /** Whether anything at all has come from the worker. */
  #hasSpoken = false;
  #hasEnded = false;
  /** Set while commands may have arrived ahead of their state. */
  #awaitedSession: Deferred | undefined;

  constructor(name: string, endpoint: Endpoint, relay: Relay, parts: SessionParts, events: WorkerEvents) {
    const port = portOf(endpoint);
    const expected = 'a function that returns a Worker, a SharedWorker or a MessagePort';
    demand(isPort(port), `What starts the worker "${name}"`, expected);
    events.onStart(endpoint, port);
    this.findRow = parts.rows.find;
    this.#name = name;
    this.#endpoint = endpoint;
    this.#port = port;
    this.#relay = relay;
    this.#parts = parts;
    this.#events = events;
    port.addEventListener('message', this.#onAnyMessage);
    port.addEventListener('messageerror', this.#onUnreadable);
    this.#connection = openChannel(relay, endpoint, this);
    this.#watch = new DeathWatch(name, endpoint, port, parts.clock, (error) => this.end(error));
    this.#cancelWarning = parts.clock.timer(() => this.#warnOfSilence(), SILENCE_MS);
  }

  /** Set while the page may have commands whose state it lacks. */
  get awaitedSession(): Promise<void> | undefined {
    return this.#awaitedSession?.promise;
  }

  /** Calls `onSilence` after that time, if this is a SharedWorker of which nothing has been heard by then. */
  watchSilence(waitMs: number, onSilence: () => void): void {
    if (this.#endpoint === this.#port) return;
    this.#parts.clock.timer(() => !this.#hasSpoken && !this.#hasEnded && onSilence(), waitMs);
  }

  /** Ends the worker with this error. With `isClosing`, the messages that wait are not handled first. */
  end(error: KRelayError, isClosing = false): void {
    // The session's last messages reach the app, which may end the worker itself.
    this.session?.end(isClosing);
    if (this.#hasEnded) return;
    this.abandon();
    this.#events.onEnd(error);
  }

  /** Like `abandon`, but it also drops what has arrived from the worker. */
  discard(): void {
    this.session?.discard();
    this.abandon();
  }

  /** Lets go of the worker, and tells nobody. */
  abandon(): void {
    this.#hasEnded = true;
    this.#cancelWarning();
    this.#events.onAbandon();
    this.#connection?.close();
    this.#commandConnection?.close();
    this.#port.removeEventListener('message', this.#onAnyMessage);
    this.#port.removeEventListener('messageerror', this.#onUnreadable);
    this.#watch.stop();
    this.#awaitedSession?.resolve();
  }

  onOpen(send: Send): void {
    // The worker lives, and will name its lock again.
    this.#watch.stopWatchingLock();
    this.session = new Session(send, this.#parts, {
      onLock: (name, origin) => this.#watch.noteLock(name, origin),
      onExposed: (exposed) => this.#onExposed(exposed),
      onBadMessage: (error) => this.end(error),
    });
  }

  onMessage(body: unknown): void {
    this.session?.receive(body);
  }

  beforePost(): void {
    if (!this.#hasEnded) this.#events.beforePost();
  }

  onEnd(reason: SessionEnd): void {
    if (this.#hasEnded || !this.#connection) return;
    if (reason === 'closed')
      return this.end(hostError(this.#name, 'closed', 'has had its connection closed.'));
    const { session } = this;
    session?.end();
    this.#watch.stopWatchingLock();
    if (this.#hasEnded) return;
    const error = hostError(
      this.#name,
      'disconnected',
      'did not answer before this page was left. Call again.',
    );
    if (reason === 'left') {
      this.disconnectError = error;
      return this.#events.onLeave(error);
    }
    this.session = undefined;
    this.disconnectError = undefined;
    this.#awaitedSession ??= deferred();
    // The worker may have ended while the page was away.
    this.#watch.watchLock();
    this.#events.onRenewal(error, !!session?.sendCall);
  }

  #onExposed(exposed: Exposed): void {
    this.#cancelWarning();
    this.#watch.noteExposed();
    this.#awaitedSession?.resolve();
    this.#awaitedSession = undefined;
    this.disconnectError = undefined;
    this.#events.onExposed(exposed);
  }

  readonly #onUnreadable = (): void => inOrder(this.#port, () => this.session?.noteUnreadable());

  /** Looks at the first messages, for a worker of another release, or one whose models are on another scope's link. */
  readonly #onAnyMessage = (event: unknown): void => {
    const envelope = envelopeOf(event);
    if (!envelope) return;
    this.#hasSpoken = true;
    const hello = envelope.message as Partial<Hello> | undefined;
    if (envelope.krelay !== PROTOCOL_VERSION) return this.end(badMessage(envelope));
    if (!hello?.beginsSession) return;
    this.#port.removeEventListener('message', this.#onAnyMessage);
    if (envelope.scope === this.#relay.scope) return;
    const connection = this.#connection;
    this.#connection = undefined;
    connection?.close();
    this.#commandConnection = this.#relay.connect(this.#endpoint);
    this.#connection = openChannel(KRelay.create(envelope.scope), this.#endpoint, this);
  };

  #warnOfSilence(): void {
    const { uncaught } = this.#watch;
    const likelyCause = this.#hasSpoken
      ? 'Check that it calls exposeModels(), and that any promise of the models settles.'
      : 'Check that it calls exposeModels(), with this port as its endpoint if it has one.';
    const reason = `has exposed no models after 10 s, so calls still wait. ${likelyCause}`;
    if (!uncaught) return console.warn(`[krelay] The worker "${this.#name}" ${reason}`);
    const error = hostError(
      this.#name,
      'worker-failed',
      `${reason} It had an uncaught error.`,
      uncaught.cause,
    );
    this.#parts.report(error);
  }
}
