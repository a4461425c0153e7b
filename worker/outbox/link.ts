import type { WorkerMessage } from '../../src/common/wire/protocol.js';

/** The state of the worker's end of one port. `docs/contributing/architecture.md` has the diagram. */
export type LinkState =
  /** The worker has said `hello`, and no page has answered. It posts all the same, and keeps every copy. */
  | 'connecting'
  /** A page listens. */
  | 'open'
  /** The page has closed the connection. Commands are kept for its return, or for another page. */
  | 'waiting'
  /** The tab has closed, crashed or entered the back/forward cache. */
  | 'gone'
  /** The worker has said `bye`, and waits to hear what the page has had. */
  | 'closing'
  /** The worker does not listen. */
  | 'closed';

/** A link, as its outbox sees it. */
export interface Link {
  readonly state: LinkState;
  /** How many times the worker has said `hello`. */
  readonly greeting: number;
  send(message: WorkerMessage, transfers?: object[]): void;
  /** Lets the channel post first. That may run the app's code, which may dispatch. */
  beforePost(): void;
}

export const isPosting = ({ state }: Link): boolean => state === 'connecting' || state === 'open';

/** For the outbox that keeps commands while there is no port to post them to. */
export const NO_LINK: Link = { state: 'closed', greeting: 0, send() {}, beforePost() {} };
