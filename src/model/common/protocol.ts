/** What a host and its worker say to each other, on the channel of their link. */
import type { Parcel, Snapshot } from '../../common/arguments/parcel.js';
import type { ErrorCode } from '../../common/errors/error.js';
import type { Invalidation } from './invalidation.js';
import type { Slice } from './patch.js';

/** The name of a model, or the number that the page has given to an instance of a family. */
export type Target = string | number;

/** What either side says of a call. */
export type CallMessage =
  /** One of Comlink's own messages, which only Comlink reads. */
  | { kind: 'comlink'; call: number; packet: unknown }
  /** A batch of steps, as JSON text where that is exact. If all are of one call, it names that call. */
  | { kind: 'steps'; steps: string | Parcel; bytes: number; call?: number }
  /** The next message is this call's, and holds a value that the other thread may be unable to read. */
  | { kind: 'opaque-next'; call: number };

export type HostMessage =
  | CallMessage
  /** The page's signal with this number has aborted. The parcel has its reason. */
  | { kind: 'abort'; signal: number; parcel: Parcel }
  /** The page has let go of the signals with these numbers. */
  | { kind: 'release'; signals: number[] }
  /**
   * The parcel has the key and the seed, which dates from `revision`. For an instance that the worker has, it says that
   * the page still holds it after an invalidation.
   */
  | { kind: 'open-instance'; instance: number; family: string; parcel: Parcel; revision?: number }
  | { kind: 'end-instance'; instance: number }
  /** The page has left that session with calls under way. They may still wait on its port, and have to run first. */
  | { kind: 'follows'; session: string }
  /** The page has shown the first `count` slices of this session. */
  | { kind: 'taken'; count: number };

/** The instances that this reload concerns send no more state, until they are asked for again. */
export interface Outdated extends Invalidation {
  kind: 'outdated';
  family: string;
}

/** For a page that has been away: a worker's reloads so far. Each reload stands for the earlier reloads that it covers. */
export interface History {
  worker: string;
  revision: number;
  invalidations: Outdated[];
}

/** The worker takes calls, and has sent each model's state. */
export interface Exposed {
  kind: 'exposed';
  /** No other session of any worker has this id. */
  session: string;
  models: string[];
  families: string[];
  /** For each model whose `store` is not recognised, the line that would adapt that store. */
  advice: [model: string, line: string][];
  history?: History;
}

export type SessionMessage =
  | CallMessage
  /** The worker could not read this call. */
  | { kind: 'unreadable'; call: number }
  /** The worker holds this Web Lock. Whoever gets it next knows that the worker is gone. */
  | { kind: 'locked'; lock: string; origin: string }
  | Exposed
  | Outdated
  /** `count` numbers the slices of a session, so that a lost one shows. */
  | { kind: 'state'; target: Target; count: number; slice: Slice }
  /** The state cannot be sent. The parcel has the error. */
  | { kind: 'state-failed'; target: Target; parcel: Parcel }
  /** The factory has returned, and the instance's state has been sent. */
  | { kind: 'instance-opened'; instance: number; advice?: string }
  /** The run of the factory that has just ended was out of date. The instance is as after a reload. */
  | { kind: 'instance-outdated'; instance: number }
  /** With `isAwaited`, a call has waited for the factory, and rejects. */
  | { kind: 'instance-failed'; instance: number; parcel: Parcel; isAwaited?: boolean };

/** A worker that is failing may have no link. So its exit message has a scope of its own, which no relay can have. */
export const EXIT_SCOPE = '';

/** The worker takes no more calls. `reason` completes "The worker …", and the parcel has the cause. */
export interface Ending {
  kind: 'ended';
  code: ErrorCode;
  reason: string;
  parcel: Parcel;
}

export type ExitMessage =
  | Ending
  /** The worker has had an uncaught error while starting, and may live on. The parcel has that error. */
  | { kind: 'uncaught'; parcel: Parcel };

/** The one argument of the one function that Comlink calls. */
export interface CallRequest {
  target: Target;
  method: string;
  parcel: Parcel;
  /** For each of the parcel's references, the number of its signal, or `FUNCTION`. */
  references?: number[];
}

/** The numbers of signals start at 1. */
export const FUNCTION = 0;

/** What the function that Comlink calls resolves to. Errors go this way too, as Comlink would keep only a part of them. */
export interface CallOutcome {
  threw: boolean;
  /** If the method threw the reason of one of its signals, that signal's index. The page has that very value. */
  abortedBy?: number;
  parcel: Parcel;
}

/** The snapshots of calls are posted once and never kept, so each value that can be moved is moved. */
export function transfersOf({ transfers = [], resources = [] }: Snapshot): object[] {
  return resources.length ? [...new Set([...transfers, ...resources])] : transfers;
}
