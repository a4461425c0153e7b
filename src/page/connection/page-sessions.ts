import { demand } from '../../common/errors/error.js';
import type { Channel, Send, SessionEnd } from '../../common/wire/channel.js';
import type { Hello } from '../../common/wire/protocol.js';

/** The sessions of one channel, on the page. Only `add-on.ts` makes them, so an app with only commands lacks this code. */
export class PageSessions {
  /** Nothing, once the connection has been closed. */
  channel: Channel | undefined;
  /** The session that the page has asked for. */
  #number = 0;
  #isOpen = false;

  constructor(channel: Channel) {
    this.channel = channel;
  }

  /** Takes the place of the link's earlier sessions, and counts on from their last. */
  succeed(earlier: PageSessions | undefined): void {
    demand(!earlier?.channel, 'A worker', 'used by one host at a time');
    this.#number = earlier ? earlier.#number : 0;
  }

  /** Returns the number of a new session to ask for. */
  askForNext(): number | undefined {
    return this.channel && ++this.#number;
  }

  /** Follows the worker's `hello`. Returns the session that the page has to ask for now, if any. */
  takeHello({ session, beginsSession }: Hello, send: Send): number | undefined {
    if (!this.channel || session === undefined) return undefined;
    const isAskedFor = session === this.#number;
    if (isAskedFor && beginsSession) {
      if (this.#isOpen) this.end('renewed');
      this.#isOpen = true;
      this.channel?.onOpen(send);
    }
    if (isAskedFor && this.#isOpen) return undefined;
    if (isAskedFor) this.#number++;
    this.end('renewed');
    return this.#number;
  }

  takeMessage(body: unknown): void {
    if (this.#isOpen) this.channel?.onMessage(body);
  }

  end(reason: SessionEnd): void {
    const { channel } = this;
    this.#isOpen = false;
    if (reason === 'closed') this.channel = undefined;
    channel?.onEnd(reason);
  }
}
