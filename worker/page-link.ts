import { DROP_REASONS } from '../src/common/dispatcher.js';
import { KRelayError } from '../src/common/error.js';
import type { Port } from '../src/common/port.js';
import type { PageMessage, WorkerMessage } from '../src/common/protocol.js';
import { isBoolean, isCount, isString, listOf, messageOf, tupleOf } from '../src/common/shapes.js';
import { Wire } from '../src/common/wire.js';
import type { Context } from './context.js';
import { Outbox, type WorkerWire } from './outbox.js';

const isOutcome = (what: unknown): boolean =>
  what === 'ran' || isCount(what) || DROP_REASONS.includes(what as never);

const isPageMessage = messageOf({
  ready: [isString, isBoolean],
  ack: [isCount],
  notices: [listOf(tupleOf(isCount, isOutcome))],
  call: [isCount, isCount, Array.isArray],
  focus: [],
  locked: [isString],
  bye: [isCount, isBoolean],
});

export interface LinkListener {
  /** The page has connected or, if it already was, has been focused. */
  arrived(link: PageLink, focused: boolean): void;
  /** The link takes no more commands. */
  leaving(link: PageLink): void;
  /** What the link still keeps is free to go to another page. */
  left(link: PageLink): void;
}

/** The worker's end of one port. */
export class PageLink {
  readonly port: Port;
  readonly outbox: Outbox;
  /** Whether the tab is gone, or this end was closed. A tab may still return from the back/forward cache. */
  gone = false;
  readonly #wire: WorkerWire;
  readonly #listener: LinkListener;
  readonly #questions = new Set<(error: KRelayError) => void>();
  /** The page's name for the current connection. */
  #connection: string | undefined;
  #closed = false;

  constructor(port: Port, context: Context, listener: LinkListener) {
    this.port = port;
    this.outbox = new Outbox(context, port);
    this.#listener = listener;
    this.#wire = new Wire(port, {
      scope: context.scope,
      report: context.report,
      isValid: isPageMessage,
      receive: (message) => this.#receive(message),
    });
    this.#wire.listen();
    this.outbox.open(this.#wire, false);
  }

  /** Asks after all that was dispatched before. Rejects if the page goes first. */
  ask(message: WorkerMessage): Promise<unknown> {
    this.outbox.post();
    return new Promise((resolve, reject) => {
      this.#questions.add(reject);
      void this.#wire.ask(message).then((answer) => {
        this.#questions.delete(reject);
        resolve(answer);
      });
    });
  }

  close(): void {
    this.outbox.post();
    const answer = this.#wire.ask(['bye']);
    this.gone = this.#closed = true;
    if (!this.outbox.answered) return this.#end(0, false);
    // The page may be closing too, so what is on its way stays here until the page has said what it got.
    this.#rejectQuestions();
    this.#listener.leaving(this);
    void answer.then((received) => typeof received === 'number' && this.#end(received, false));
  }

  #receive(message: PageMessage): void {
    const { outbox } = this;
    if (this.#closed && message[0] !== 'bye') return;
    switch (message[0]) {
      case 'ready':
        if (message[1] === this.#connection) return;
        this.#connection = message[1];
        this.gone = false;
        outbox.open(this.#wire, true);
        return this.#listener.arrived(this, message[2]);
      case 'focus':
        if (outbox.answered) this.#listener.arrived(this, true);
        return;
      case 'ack':
        return outbox.backlog.acknowledge(message[1]);
      case 'notices':
        return message[1].forEach((notice) => outbox.tickets.takeNotice(notice));
      case 'call':
        return outbox.tickets.call(message[1], message[2], message[3]);
      case 'locked':
        // Nobody can say what a crashed tab had, so nothing that was posted to it is posted again.
        return void navigator.locks.request(message[1], () => {
          if (message[1] === this.#connection) this.#end(Infinity, true);
        });
      case 'bye':
        return this.#end(message[1], message[2]);
    }
  }

  #end(received: number, tabGone: boolean): void {
    const { outbox } = this;
    // Later commands may have gone to another page by now, and these must not follow them.
    const overtaken = this.#closed && outbox.answered;
    this.#connection = undefined;
    this.gone ||= tabGone;
    if (this.#closed) this.#wire.stop();
    this.#rejectQuestions();
    this.#listener.leaving(this);
    outbox.close(received, tabGone ? 'disconnected' : undefined);
    if (overtaken) for (const run of outbox.backlog.inOrder()) outbox.backlog.drop(run, 'disconnected');
    this.#listener.left(this);
  }

  #rejectQuestions(): void {
    for (const reject of this.#questions) {
      reject(
        new KRelayError('disconnected', 'The page went before it answered. Ask again to wait for the next.'),
      );
    }
    this.#questions.clear();
  }
}
