import type { Connection } from '../../common/contract/dispatcher.js';
import { type Deferred, deferred } from '../../common/deferred.js';
import { demand, type KRelayError } from '../../common/errors/error.js';
import type { Cancel } from '../../common/timer.js';
import type { Channel, Send, SessionEnd } from '../../common/wire/channel.js';
import { isPort, type Port, portOf } from '../../common/wire/port.js';
import { type Hello, PROTOCOL_VERSION } from '../../common/wire/protocol.js';
import { badMessage, envelopeOf } from '../../common/wire/wire.js';
import { addOnOf, clock, type Endpoint, openChannel } from '../../page/add-on.js';
import { KRelay, type Relay } from '../../page/index.js';
import type { HostMessage, SessionMessage } from '../common/protocol.js';
import { DeathWatch, hostError } from './death-watch.js';
import { Intake } from './intake.js';
import { isSessionMessage } from './session-messages.js';

/** A worker that has exposed no models by now has most likely been set up wrongly. */
const SILENCE_MS = 10_000;

export interface WorkerListener {
  /** Handles a message of the session, in steps. */
  take(message: SessionMessage): Iterable<void>;
  /** The tab is leaving. What it still sends arrives, but nothing comes back. */
  onLeave(): void;
  /** The worker lives on, but holds nothing for this page. The page has asked for a new session. */
  onSessionLost(): void;
  /** The next message of this call could not be read. */
  onUnreadable(call: number): void;
  /** Sends what has been held back. */
  beforePost(): void;
  onEnd(error: KRelayError): void;
}

/** One worker, from its start to its end: the page's side of its channel. */
export class RunningWorker implements Channel {
  /** Whether anything at all has come from the worker. */
  hasSpoken = false;
  send: Send<HostMessage> = () => false;
  readonly #name: string;
  readonly #endpoint: Endpoint;
  readonly #port: Port;
  readonly #relay: Relay;
  readonly #listener: WorkerListener;
  readonly #watch: DeathWatch;
  readonly #intake = new Intake();
  readonly #cancelWarning: Cancel;
  #connection: Connection | undefined;
  /** The connection of the host's own relay, if the channel is on another's link. */
  #commandConnection: Connection | undefined;
  #hasEnded = false;
  /** Set while commands may have arrived ahead of their state. */
  #awaitedSession: Deferred | undefined;
  /** The call whose reply comes next, if that may be unreadable here. */
  #fragile: number | undefined;
  /** How many slices of this session have come, and how many of those the worker knows to be taken. */
  #slices = { received: 0, handled: 0, told: 0 };

  constructor(name: string, endpoint: Endpoint, relay: Relay, listener: WorkerListener) {
    const port = portOf(endpoint);
    const expected = 'a function that returns a Worker, a SharedWorker or a MessagePort';
    demand(isPort(port), `What starts the worker "${name}"`, expected);
    this.#name = name;
    this.#endpoint = endpoint;
    this.#port = port;
    this.#relay = relay;
    this.#listener = listener;
    port.addEventListener('message', this.#onAnyMessage);
    port.addEventListener('messageerror', this.#onUnreadable);
    this.#connection = openChannel(relay, endpoint, this);
    this.#watch = new DeathWatch(name, endpoint, port, (error) => this.end(error));
    this.#cancelWarning = clock.timer(() => this.#warnOfSilence(), SILENCE_MS);
  }

  get isShared(): boolean {
    return this.#endpoint !== this.#port;
  }

  /** Set while the page may have commands whose state it lacks. */
  get missingState(): Promise<void> | undefined {
    return this.#awaitedSession?.promise ?? this.#intake.backlog;
  }

  /** Tells the worker that the page has taken all state so far. */
  acknowledge(): void {
    const slices = this.#slices;
    if (slices.told === slices.handled) return;
    slices.told = slices.handled;
    this.send({ kind: 'taken', count: slices.told });
  }

  end(error: KRelayError): void {
    if (this.#hasEnded) return;
    // Commands that have reached the page still run, and their state must not lag.
    this.#intake.finish();
    if (this.#hasEnded) return;
    this.abandon();
    this.#listener.onEnd(error);
  }

  /** Lets go of the worker, and tells nobody. */
  abandon(): void {
    this.#hasEnded = true;
    this.#cancelWarning();
    this.#connection?.close();
    this.#commandConnection?.close();
    this.#port.removeEventListener('message', this.#onAnyMessage);
    this.#port.removeEventListener('messageerror', this.#onUnreadable);
    this.#watch.stop();
    this.#noteCaughtUp();
    this.send = () => false;
  }

  onOpen(send: Send): void {
    this.send = send;
  }

  onMessage(body: unknown): void {
    const message = body as SessionMessage;
    this.#fragile = undefined;
    // What was damaged or lost may have been a reply or a patch, and nothing after it could be trusted.
    if (!isSessionMessage(message)) return this.end(badMessage(body));
    if (message.kind === 'state' && message.count !== ++this.#slices.received)
      return this.end(badMessage(body));
    if (message.kind === 'fragile') this.#fragile = message.call;
    else if (message.kind === 'locked') this.#watch.watchLock(message.lock, message.origin);
    else this.#intake.add(this.#handle(message));
  }

  beforePost(): void {
    if (!this.#hasEnded) this.#listener.beforePost();
  }

  onEnd(reason: SessionEnd): void {
    if (this.#hasEnded || !this.#connection) return;
    if (reason === 'closed')
      return this.end(hostError(this.#name, 'closed', 'has had its connection closed.'));
    this.#intake.finish();
    this.#watch.forgetLock();
    this.#slices = { received: 0, handled: 0, told: 0 };
    if (reason === 'renewed') this.#awaitedSession ??= deferred();
    if (this.#hasEnded) return;
    if (reason === 'left') this.#listener.onLeave();
    else this.#listener.onSessionLost();
  }

  *#handle(message: SessionMessage): Generator<void> {
    if (this.#hasEnded) return;
    if (message.kind === 'exposed') {
      this.#cancelWarning();
      this.#watch.noteExposed();
      this.#noteCaughtUp();
    }
    try {
      yield* this.#listener.take(message);
      if (message.kind === 'state') this.#slices.handled = message.count;
    } catch (cause) {
      this.end(badMessage(cause));
    }
  }

  #noteCaughtUp(): void {
    this.#awaitedSession?.resolve();
    this.#awaitedSession = undefined;
  }

  readonly #onUnreadable = (): void => {
    if (this.#fragile !== undefined) this.#listener.onUnreadable(this.#fragile);
    this.#fragile = undefined;
  };

  /** Looks at the first messages, for a worker of another release, or one whose models are on another scope's link. */
  readonly #onAnyMessage = (event: unknown): void => {
    const envelope = envelopeOf(event);
    if (!envelope) return;
    this.hasSpoken = true;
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
    const likelyCause = this.hasSpoken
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
    addOnOf(this.#relay)!.report(error);
  }
}
