/**
 * The wire protocol. Each message travels in an envelope, `{ krelay: version, scope, message }`.
 *
 * An endpoint keeps order, and loses only what is posted while nobody listens. So:
 *
 * 1. The worker says `hello` and posts its batches without waiting for an answer, as it may be about to block.
 * 2. The page takes batches only after a `hello`, so it never gets one that follows a lost one. It answers each
 *    `hello` with a `welcome`, which says what it had by then.
 * 3. The page says `ready` when it connects. It may have missed the `hello`, so the worker says it again, and
 *    retransmits what is not acknowledged.
 * 4. Batches have rising sequence numbers. The page skips one that it has had, and the worker lets go of those
 *    that the page acknowledges.
 * 5. An add-on's channel has numbered sessions. The page asks for one in `ready`. The worker begins the first one
 *    unasked, and says in each `hello` which one is running, and whether it begins there. A page that has missed
 *    that beginning asks for the next number.
 */
import type { Packed } from '../arguments/packed.js';
import type { Parcel, Slot } from '../arguments/parcel.js';
import type { DebugInfo, DropReason } from '../contract/dispatcher.js';
import type { Columns } from './columns.js';

export const PROTOCOL_VERSION = 6;

/** What sets a command apart from the ordinary. Such a command is a run of its own. */
export interface WireOptions {
  sticky: boolean;
  coalescingKey?: string;
  expiryMs?: number;
  /** Whether the worker holds an `onDrop`, a signal or a callback for it, and so needs a notice of its end. */
  wantsNotice: boolean;
  slots?: Slot[];
  /** For each callback, how many arguments it declares. */
  declared?: number[];
  packed?: Packed[];
  resources?: object[];
  stack?: string;
}

export interface WireRun {
  feature: string;
  priority: number;
  /** An age, not a time: the threads' clocks need not agree. */
  ageMs: number;
  /** How many commands at the start were evicted, and so are to be skipped. */
  start: number;
  columns: Columns;
  options?: WireOptions;
}

/** A total of commands that the worker dropped itself. */
export interface Loss {
  feature: string;
  method: string;
  priority: number;
  reason: DropReason;
  count: number;
}

export interface Batch {
  kind: 'batch';
  sequence: number;
  runs: WireRun[];
  losses?: Loss[];
}

export interface Hello {
  kind: 'hello';
  /** It counts the hellos on this port. */
  greeting: number;
  /** It tells this relay from an earlier one behind the port. */
  worker: string;
  shared: boolean;
  /** The channel's session, if one is running. */
  session?: number;
  beginsSession: boolean;
}

/** A message that only the channel reads. */
interface ChannelMessage {
  kind: 'channel';
  body: unknown;
}

export type WorkerMessage =
  | Hello
  | ChannelMessage
  | Batch
  | { kind: 'abort'; serials: number[] }
  /** It takes a sequence number too, so that it can be retransmitted and still takes effect once. */
  | { kind: 'clear'; feature: string; sequence: number }
  /** Answered when the page's own `flush` resolves. */
  | { kind: 'flush'; question: number }
  /** Answered with a `DebugInfo`, from which the worker reads every query. */
  | { kind: 'query'; question: number }
  /** The worker has closed its end. The page answers with `bye-ack`. */
  | { kind: 'bye' }
  | { kind: 'bye-ack' };

/** A command has run or was dropped, or the page has let go of its callback with this index. */
export interface Notice {
  serial: number;
  outcome: 'ran' | DropReason | number;
}

/** `received` is always the sequence number of the last batch that the page has had. */
export type PageMessage =
  | { kind: 'ready'; focused: boolean; session?: number }
  | ChannelMessage
  | { kind: 'welcome'; greeting: number; received: number; focused: boolean }
  | { kind: 'ack'; received: number }
  | { kind: 'notices'; notices: Notice[] }
  | { kind: 'call'; serial: number; callback: number; parcel: Parcel }
  | { kind: 'answer'; question: number; info?: DebugInfo }
  | { kind: 'focus' }
  /**
   * The tab holds this Web Lock. Whoever gets it next knows that the tab is gone. With `sameOrigin`, the tab is sure
   * that the worker can see its locks.
   */
  | { kind: 'locked'; lock: string; sameOrigin: boolean }
  /**
   * The app has closed the connection or, with `gone`, the tab is leaving with its waiting commands. `greeting` is
   * that of the last `hello` that the page heard. Unless the tab is gone, the worker answers with `bye-ack`.
   */
  | { kind: 'bye'; greeting: number; received: number; gone: boolean }
  | { kind: 'bye-ack'; received: number };
