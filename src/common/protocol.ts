/**
 * The wire protocol. Each message travels in an envelope that names the version and the scope.
 *
 * An endpoint keeps order, and loses only what is posted while nobody listens. So:
 *
 * 1. The worker says `hello`, then posts every command that it keeps, without waiting for an answer: it may be
 *    about to block. The page takes commands only after a `hello`, so it never sees the far side of a gap.
 * 2. The page says `ready` when it connects, and after each `hello`. When the worker hears of a connection that
 *    is new to it, it does step 1 again.
 * 3. Commands have rising serial numbers. The page skips what it has already had, and the worker lets go of
 *    what the page acknowledges.
 */
import type { DropReason } from './dispatcher.js';
import type { Slot } from './snapshot.js';

export const PROTOCOL_VERSION = 2;

/** What sets one command apart from the ordinary. */
export type WireTerms = [
  sticky: boolean,
  coalescingKey: string | undefined,
  expiryMs: number | undefined,
  /** Whether the worker holds something for the command, and so needs a notice of its end. */
  ticketed: boolean,
  slots: Slot[] | undefined,
  stack: string | undefined,
];

export type Signature = [method: string, argumentCount: number];

/** Commands of one feature, priority and age, oldest first. A command with terms is a run of its own. */
export type WireRun = [
  feature: string,
  priority: number,
  /** An age, not a time: the threads' clocks need not agree. */
  ageMs: number,
  /** How many commands at the start were evicted, and so are to be skipped. */
  start: number,
  serials: number[],
  /** For each command, an index into `signatures`. */
  codes: number[],
  signatures: Signature[],
  /** All arguments, end to end; as JSON text where that is exact, which is cheap to copy and can be read late. */
  values: string | unknown[],
  terms?: WireTerms,
];

/** Commands that the worker dropped itself. */
export type Loss = [feature: string, method: string, priority: number, reason: DropReason, count: number];

export type WorkerMessage =
  /** Answered with the last serial number that the page has had from this worker. */
  | [kind: 'hello', worker: number, shared: boolean]
  | [kind: 'batch', runs: WireRun[], losses: Loss[]]
  | [kind: 'abort', serials: number[]]
  /** It has a serial number of its own, so that it too can be posted again, and takes effect once. */
  | [kind: 'clear', feature: string, serial: number]
  /** Answered when the page's own `flush` resolves. */
  | [kind: 'flush']
  /** Answered with a `DebugInfo`, from which the worker reads every query. */
  | [kind: 'query']
  /** Answered like `hello`. */
  | [kind: 'bye'];

/** A ticketed command ran or was dropped, or the page let go of its callback with this index. */
export type Notice = [serial: number, what: 'ran' | DropReason | number];

export type PageMessage =
  | [kind: 'ready', connection: string, focused: boolean]
  | [kind: 'ack', received: number]
  | [kind: 'notices', notices: Notice[]]
  | [kind: 'call', serial: number, callback: number, args: unknown[]]
  | [kind: 'focus']
  /** The tab holds the Web Lock named after this connection. Whoever gets it next knows that the tab is gone. */
  | [kind: 'locked', connection: string]
  /** `gone`: the tab is leaving, and its waiting commands with it. Otherwise the app closed the connection. */
  | [kind: 'bye', received: number, gone: boolean];
