import type { OwnObjects, SnapshotPolicy } from '../arguments/parcel.js';

/** Posts one message of a channel, in order with the link's own. Returns whether it could be posted. */
export type Send<Body = unknown> = (body: Body, transfers?: object[]) => boolean;

export type SessionEnd =
  /** The tab has closed, crashed or entered the back/forward cache. */
  | 'left'
  /** One side has closed the connection. */
  | 'closed'
  /** The page has asked for a new session. It is back from the cache, or has missed the start of this one. */
  | 'renewed';

/**
 * An add-on's messages on a link. They travel in sessions, and each side gets a session from its first message on.
 * A page that reconnects, or returns from the back/forward cache, gets a new session.
 */
export interface Channel {
  /** A session has begun. */
  onOpen(send: Send): void;
  /** The body is not checked yet. What a tab posts while it is leaving still comes after `onEnd('left')`. */
  onMessage(body: unknown): void;
  /** The link is about to post commands, a question or its `bye`. What the channel sends now arrives first. */
  beforePost(): void;
  onEnd(reason: SessionEnd): void;
  /** With `findRow` on the page and `ownObjects` in the worker, the callback of a command can hand a row back. */
  readonly findRow?: SnapshotPolicy['findRow'];
  readonly ownObjects?: OwnObjects;
}

/** The key under which a relay keeps what add-ons may use of it. */
export const ADD_ON: unique symbol = /* @__PURE__ */ Symbol();
