import type { DebugInfo } from '../../src/common/contract/dispatcher.js';
import type { Channel } from '../../src/common/wire/channel.js';
import { watchLock } from '../../src/common/wire/locks.js';
import type { Port } from '../../src/common/wire/port.js';
import type { PageMessage, WorkerMessage } from '../../src/common/wire/protocol.js';
import { Wire } from '../../src/common/wire/wire.js';
import type { Context } from '../context.js';
import { isPosting, type Link, type LinkState } from '../outbox/link.js';
import { Outbox } from '../outbox/outbox.js';
import { isPageMessage } from './page-messages.js';
import { Questions } from './questions.js';
import { WorkerSessions } from './worker-sessions.js';

export interface LinkListener {
  /** The link has opened or, if it was open already, its page has been focused. */
  opened(link: PageLink, focused: boolean): void;
  /** The link has stopped posting, and must get no more of the commands that name no page. */
  stopped(link: PageLink): void;
  /** The link has settled with its page. What it still keeps may go to another. */
  settled(link: PageLink): void;
}

/** The worker's end of one port, through all its connections. Every change of its state is made here. */
export class PageLink implements Link {
  state: LinkState = 'closed';
  greeting = 0;
  readonly port: Port;
  readonly outbox: Outbox;
  readonly #context: Context;
  readonly #listener: LinkListener;
  readonly #wire: Wire<PageMessage, WorkerMessage>;
  readonly #questions = new Questions();
  readonly #sessions = new WorkerSessions((body, transfers) =>
    this.#wire.send({ kind: 'channel', body }, transfers),
  );
  #stopWatchingTab: (() => void) | undefined;

  constructor(port: Port, context: Context, listener: LinkListener) {
    this.port = port;
    this.outbox = new Outbox(context, this);
    this.#context = context;
    this.#listener = listener;
    this.#wire = new Wire(port, {
      scope: context.scope,
      report: context.report,
      isValid: isPageMessage,
      receive: (message) => this.#receive(message),
    });
  }

  /** `ready` is what the page said before the link listened, if anything. */
  connect(ready?: { focused: boolean }): void {
    this.#wire.listen();
    this.#greet(ready ? 'open' : 'connecting', this.#sessions.number);
    if (ready) this.#listener.opened(this, ready.focused);
  }

  /** It takes the place of any earlier channel. */
  openChannel(channel: Channel): void {
    this.#sessions.end('closed');
    this.#sessions.channel = channel;
    if (isPosting(this)) this.#greet(this.state, this.#sessions.number);
  }

  close(): void {
    this.outbox.post();
    this.#sessions.end('closed');
    this.#sessions.channel = undefined;
    this.#wire.send({ kind: 'bye' });
    if (this.state === 'open') {
      // The page may be closing too, so what is on its way stays here until the page has said what it got.
      this.#stop('closing');
    } else {
      this.#stop('closed');
      this.#settle();
    }
  }

  send(message: WorkerMessage, transfers?: object[]): void {
    this.#wire.send(message, transfers);
  }

  beforePost(): void {
    this.#sessions.beforePost();
  }

  /** Asks after all that was dispatched before. Rejects if the page goes first. */
  ask(kind: 'flush' | 'query'): Promise<DebugInfo | undefined> {
    this.outbox.post();
    return this.#questions.ask((question) => this.send({ kind, question }));
  }

  #receive(message: PageMessage): void {
    const { outbox, state } = this;
    switch (message.kind) {
      case 'ready':
        if (state === 'closing') return;
        this.#greet('open', message.session);
        return this.#listener.opened(this, message.focused);
      case 'channel':
        return this.#sessions.channel?.onMessage(message.body);
      case 'welcome':
        return this.#onWelcome(message.greeting, message.received, message.focused);
      case 'focus':
        if (state === 'open') this.#listener.opened(this, true);
        return;
      case 'ack':
        return outbox.acknowledge(message.received);
      case 'notices':
        return message.notices.forEach((notice) => outbox.callbacks.takeNotice(notice));
      case 'call': {
        const { serial, callback, parcel } = message;
        return outbox.callbacks.call(serial, callback, parcel, this.#sessions.channel?.ownObjects);
      }
      case 'answer':
        return this.#questions.answer(message.question, message.info);
      case 'locked':
        this.#stopWatchingTab?.();
        // Nobody can say what a crashed tab had, so all that was posted to it counts as received.
        this.#stopWatchingTab = watchLock(message.lock, message.sameOrigin, () =>
          this.#onBye(Infinity, true, true),
        );
        return;
      case 'bye':
        // A message would evict a tab from the back/forward cache.
        if (!message.gone) this.#wire.send({ kind: 'bye-ack' });
        // A page that missed the last `hello` may still hear it in its next connection, and the batches after it.
        return this.#onBye(
          message.received,
          message.gone,
          message.gone || message.greeting === this.greeting,
        );
      case 'bye-ack':
        if (state === 'closing') this.#onBye(message.received, false, true);
    }
  }

  #greet(state: LinkState, askedSession: number | undefined): void {
    const { id, shared } = this.#context;
    const session = this.#sessions.announce(askedSession);
    this.#enter(state);
    this.#wire.send({ kind: 'hello', greeting: ++this.greeting, worker: id, shared, ...session });
    this.outbox.restart();
    this.beforePost();
  }

  #onWelcome(greeting: number, received: number, focused: boolean): void {
    this.outbox.acknowledge(received);
    this.outbox.backlog.ledger.confirmWhere((loss) => loss.greeting < greeting);
    if (greeting !== this.greeting) return;
    if (this.state === 'connecting') {
      this.#enter('open');
      this.#listener.opened(this, focused);
    }
    this.outbox.post();
  }

  /** The page has had the batches up to `received` and, if that is `final`, will never take the others. */
  #onBye(received: number, tabGone: boolean, final: boolean): void {
    const { outbox } = this;
    const wasClosing = this.state === 'closing';
    // A host that closes makes a new port for its next start, so nothing may wait for this one.
    const isForGood = wasClosing || (!!this.#sessions.channel && this.#context.shared);
    outbox.acknowledge(received);
    if (wasClosing) this.#stop('closed');
    else this.#stop(tabGone || isForGood ? 'gone' : 'waiting');
    outbox.callbacks.releaseReceived(received, tabGone ? 'disconnected' : undefined);
    // Later commands may have gone to another page by now, and these must not follow them.
    if (wasClosing || (isForGood && !final)) {
      for (const run of outbox.backlog.buffer.all()) outbox.backlog.drop(run, 'disconnected');
    }
    if (final || isForGood) outbox.recall();
    this.#settle();
    this.#sessions.end(tabGone ? 'left' : 'closed');
  }

  #stop(state: 'waiting' | 'gone' | 'closing' | 'closed'): void {
    this.#enter(state);
    this.#stopWatchingTab?.();
    this.#stopWatchingTab = undefined;
    if (state === 'closed') this.#wire.stop();
    this.#questions.rejectAll();
    this.#listener.stopped(this);
  }

  #settle(): void {
    if (this.state !== 'waiting') this.outbox.dropAddressed();
    this.outbox.updateExpiry();
    this.#listener.settled(this);
  }

  #enter(state: LinkState): void {
    this.state = state;
    this.outbox.updateExpiry();
  }
}
