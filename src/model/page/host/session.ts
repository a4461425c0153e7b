import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import { badMessage } from '../../../common/wire/wire.js';
import type { FrameClock } from '../../../page/add-on.js';
import { FragileCall } from '../../common/fragile.js';
import { unpackError } from '../../common/parcels.js';
import type { Exposed, HostMessage, SessionMessage } from '../../common/protocol.js';
import type { CallClient } from '../calls/call-client.js';
import type { Coalescer } from '../calls/coalescer.js';
import { Exchanges } from '../calls/exchanges.js';
import type { Outdater } from '../families/reload-and-reset.js';
import type { Notifier } from '../state/notifier.js';
import { FloodIntake, Intake } from './intake.js';
import type { Mirrors } from './mirrors.js';
import { isSessionMessage } from './session-messages.js';

/** What outlasts a session, and is given its messages. */
export interface SessionParts {
  clock: FrameClock;
  report: Report;
  calls: CallClient;
  coalescer: Coalescer;
  mirrors: Mirrors;
  notifier: Notifier;
  outdater: Outdater;
}

interface SessionEvents {
  onExposed(exposed: Exposed): void;
  onLock(name: string, origin: string): void;
  /** What was damaged or lost may have been a reply or a patch, and nothing after it could be trusted. */
  onBadMessage(error: KRelayError): void;
}

/** The page's side of one stay on a worker's channel. All that it keeps ends with it. */
export class Session {
  /** Set once the worker takes calls. A tab that is leaving still sends its last ones through it. */
  sendCall: Send<HostMessage> | undefined;
  readonly #send: Send<HostMessage>;
  readonly #parts: SessionParts;
  readonly #events: SessionEvents;
  readonly #onError = (cause: unknown): void => this.#events.onBadMessage(badMessage(cause));
  readonly #intake: Intake;
  /** Steps wait apart from state, so that a slow page can skip states while it runs every function. */
  readonly #stepIntake: FloodIntake;
  readonly #exchanges: Exchanges;
  readonly #fragile = new FragileCall();
  /** How many slices have come, and how many of those the worker knows to be taken. */
  readonly #slices = { received: 0, handled: 0, told: 0 };
  #hasEnded = false;

  constructor(send: Send<HostMessage>, parts: SessionParts, events: SessionEvents) {
    const { clock, report, calls, notifier } = parts;
    this.#send = send;
    this.#parts = parts;
    this.#events = events;
    this.#intake = new Intake(clock, this.#onError);
    this.#stepIntake = new FloodIntake(clock, this.#onError);
    this.#exchanges = new Exchanges({
      send: (message, transfers) => this.#hasEnded || send(message, transfers),
      report,
      clock,
      findCall: (id) => calls.find(id),
      beforeRequest: parts.coalescer.flush,
      showState: () => notifier.flush(),
    });
  }

  /** Set while messages wait behind a large state. */
  get backlog(): Promise<void> | undefined {
    return this.#intake.backlog;
  }

  receive(body: unknown): void {
    const message = body as SessionMessage;
    const isWhole =
      isSessionMessage(body) && (message.kind !== 'state' || message.count === ++this.#slices.received);
    if (!isWhole) return this.#onError(body);
    this.#fragile.note(message);
    this.#intake.add(this.#handle(message));
  }

  noteUnreadable(): void {
    const call = this.#fragile.take();
    if (call !== undefined) this.#intake.add(this.#handle({ kind: 'unreadable', call }));
  }

  /** Tells the worker that the page has taken all state so far. */
  acknowledge(): void {
    const slices = this.#slices;
    if (this.#hasEnded || slices.told === slices.handled) return;
    slices.told = slices.handled;
    this.#send({ kind: 'taken', count: slices.told });
  }

  /** Handles the messages that wait, now. */
  catchUp(): void {
    this.#intake.finish();
    this.#stepIntake.finish();
  }

  /** Commands that have reached the page still run, and their state must not lag. So it first handles what waits. */
  end(): void {
    this.catchUp();
    this.#hasEnded = true;
  }

  #sendInOrder(message: HostMessage, transfers: object[] | undefined): boolean {
    this.#exchanges.flush();
    return this.#send(message, transfers);
  }

  *#handle(message: SessionMessage): Generator<void> {
    const { mirrors, calls, outdater } = this.#parts;
    if (this.#hasEnded) return;
    switch (message.kind) {
      case 'state':
        yield* mirrors.takeSlice(message.target, message.slice);
        this.#slices.handled = message.count;
        return;
      case 'state-failed':
        return mirrors.noteStateFailed(message.target, unpackError(message.parcel));
      case 'comlink':
        if (!this.#stepIntake.backlog) return calls.takeReply(message.call, message.packet);
        return this.#stepIntake.add(this.#handleInTurn(message));
      case 'steps':
      case 'unreadable':
        return this.#stepIntake.add(this.#handleInTurn(message));
      case 'instance-opened':
        return mirrors.noteOpened(message.instance, message.advice);
      case 'instance-outdated':
        return mirrors.noteOutdated(message.instance);
      case 'instance-failed':
        return mirrors.noteFailed(message.instance, unpackError(message.parcel), message.isAwaited);
      case 'outdated':
        // One that comes ahead of `exposed` is in its history.
        return this.sendCall && outdater.receive(message);
      case 'locked':
        return this.#events.onLock(message.lock, message.origin);
      case 'exposed':
        this.sendCall = (each, transfers) => this.#sendInOrder(each, transfers);
        return this.#events.onExposed(message);
    }
  }

  /** A call settles only after all its steps. */
  *#handleInTurn(message: SessionMessage): Generator<void> {
    const { calls } = this.#parts;
    switch (message.kind) {
      case 'steps':
        return yield* this.#exchanges.receive(message.steps);
      case 'comlink':
        return calls.takeReply(message.call, message.packet);
      case 'unreadable':
        this.#exchanges.abandon(message.call);
        return calls.noteUnreadable(message.call);
    }
  }
}
