import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import { badMessage } from '../../../common/wire/wire.js';
import type { FrameClock } from '../../../page/add-on.js';
import { OpaqueNotice } from '../../common/opaque-notice.js';
import { unpackError } from '../../common/parcels.js';
import type { Exposed, HostMessage, SessionMessage } from '../../common/protocol.js';
import type { CallClient } from '../calls/call-client.js';
import type { Coalescer } from '../calls/coalescer.js';
import { ExchangeTable } from '../calls/exchange-table.js';
import type { Invalidator } from '../families/invalidator.js';
import type { Notifier } from '../state/notifier.js';
import type { RowIndex } from '../state/row-index.js';
import type { Intake } from './intake.js';
import type { Mirrors } from './mirrors.js';
import { isSessionMessage } from './session-messages.js';

/** A message of these kinds must find each instance open whose factory has returned before. */
const CHANGES_INSTANCE: SessionMessage['kind'][] = [
  'state-failed',
  'instance-outdated',
  'instance-failed',
  'outdated',
];

/** The parts of a host that outlast a session, and are given the session's messages. */
export interface SessionParts {
  clock: FrameClock;
  report: Report;
  intake: Intake;
  calls: CallClient;
  coalescer: Coalescer;
  mirrors: Mirrors;
  rows: RowIndex;
  notifier: Notifier;
  invalidator: Invalidator;
}

interface SessionEvents {
  onExposed(exposed: Exposed): void;
  onLock(name: string, origin: string): void;
  /** What was damaged or lost may have been a reply or a patch, and no later message could be trusted. */
  onBadMessage(error: KRelayError): void;
}

/** The page's side of one stay on a worker's channel. All that a session keeps ends with the session. */
export class Session {
  /** Set once the worker takes calls. A tab that is leaving still sends its last calls through this function. */
  sendCall: Send<HostMessage> | undefined;
  readonly #send: Send<HostMessage>;
  readonly #parts: SessionParts;
  readonly #events: SessionEvents;
  readonly #onError = (cause: unknown): void => this.#events.onBadMessage(badMessage(cause));
  readonly #exchanges: ExchangeTable;
  readonly #opaqueNotice = new OpaqueNotice();
  /** How many slices have come, and how many slices the page has handled, and has told the worker of. */
  readonly #slices = { received: 0, handled: 0, told: 0 };
  #hasEnded = false;
  #isDiscarded = false;

  constructor(send: Send<HostMessage>, parts: SessionParts, events: SessionEvents) {
    const { clock, report, calls, rows, notifier } = parts;
    this.#send = send;
    this.#parts = parts;
    this.#events = events;
    this.#exchanges = new ExchangeTable({
      send: (message, transfers) => this.#hasEnded || send(message, transfers),
      report,
      clock,
      calls,
      rows,
      onError: this.#onError,
      beforeRequest: parts.coalescer.flush,
      showState: () => notifier.flush(),
    });
  }

  receive(body: unknown): void {
    if (this.#hasEnded) return;
    const message = body as SessionMessage;
    const isWhole =
      isSessionMessage(body) && (message.kind !== 'state' || message.count === ++this.#slices.received);
    if (!isWhole) return this.#onError(body);
    this.#opaqueNotice.note(message);
    this.#take(message);
  }

  noteUnreadable(): void {
    const call = this.#opaqueNotice.take();
    if (call !== undefined) this.#take({ kind: 'unreadable', call });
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
    this.#parts.intake.finish();
    this.#exchanges.catchUp();
  }

  /**
   * What has arrived is handled first, as far as that takes no long time. If the app `isClosing` the host, nothing
   * is: the state that waits goes on in frames, since the commands behind it still run.
   */
  end(isClosing = false): void {
    if (!isClosing) this.#parts.intake.finish();
    this.#parts.notifier.flushOpened();
    this.#exchanges.end(!isClosing);
    this.#hasEnded = true;
  }

  /** Ends the session, and handles no more messages. The session's calls must have been rejected. */
  discard(): void {
    this.#hasEnded = true;
    this.#isDiscarded = true;
    this.#exchanges.end(false);
  }

  #take(message: SessionMessage): void {
    this.#parts.intake.add(this.#handleSafely(message));
  }

  *#handleSafely(message: SessionMessage): Generator<void> {
    try {
      if (!this.#hasEnded || message.kind === 'state' || message.kind === 'outdated')
        yield* this.#handle(message);
    } catch (cause) {
      this.#onError(cause);
    }
  }

  #sendInOrder(message: HostMessage, transfers: object[] | undefined): boolean {
    this.#exchanges.flush();
    return this.#send(message, transfers);
  }

  *#handle(message: SessionMessage): Generator<void> {
    const { mirrors, invalidator, notifier } = this.#parts;
    if (CHANGES_INSTANCE.includes(message.kind)) notifier.flushOpened();
    // A listener may have reset the host.
    if (this.#isDiscarded) return;
    switch (message.kind) {
      case 'state':
        yield* mirrors.takeSlice(message.target, message.slice);
        this.#slices.handled = message.count;
        return;
      case 'state-failed':
        return mirrors.noteStateFailed(message.target, unpackError(message.parcel));
      case 'comlink':
        return this.#exchanges.takeReply(message.call, message.packet);
      case 'steps':
        return this.#exchanges.takeSteps(message.steps, message.bytes, message.call);
      case 'unreadable':
        return this.#exchanges.noteUnreadable(message.call);
      case 'instance-opened':
        return mirrors.noteOpened(message.instance, message.advice);
      case 'instance-outdated':
        return mirrors.noteOutdated(message.instance);
      case 'instance-failed':
        return mirrors.noteFailed(message.instance, unpackError(message.parcel), message.isAwaited);
      case 'outdated':
        // A reload that comes ahead of `exposed` is in the history that `exposed` brings.
        return this.sendCall && invalidator.receive(message);
      case 'locked':
        return this.#events.onLock(message.lock, message.origin);
      case 'exposed':
        this.sendCall = (each, transfers) => this.#sendInOrder(each, transfers);
        return this.#events.onExposed(message);
    }
  }
}
