import type { Channel, Send, SessionEnd } from '../../src/common/wire/channel.js';
import type { Hello } from '../../src/common/wire/protocol.js';

/** The sessions of a link's channel, in the worker. */
export class WorkerSessions {
  channel: Channel | undefined;
  /** The session that the page has asked for last. A page's first is 1, so that one can begin unasked. */
  number = 1;
  readonly #send: Send;
  /** A session is `announced` from its `hello` until the link is ready to post. */
  #state: 'none' | 'announced' | 'open' = 'none';

  constructor(send: Send) {
    this.#send = send;
  }

  /** Begins the session `asked`, unless it is running. Returns what the link's `hello` has to say. */
  announce(asked: number | undefined): Pick<Hello, 'session' | 'beginsSession'> {
    if (asked !== undefined && asked !== this.number) {
      this.end('renewed');
      this.number = asked;
    }
    const beginsSession = !!this.channel && asked !== undefined && this.#state === 'none';
    if (beginsSession) this.#state = 'announced';
    return { session: this.#state === 'none' ? undefined : this.number, beginsSession };
  }

  beforePost(): void {
    if (this.#state === 'open') this.channel!.beforePost();
    if (this.#state !== 'announced') return;
    this.#state = 'open';
    this.channel!.onOpen(this.#send);
  }

  end(reason: SessionEnd): void {
    if (this.#state === 'none') return;
    this.#state = 'none';
    this.channel!.onEnd(reason);
  }
}
