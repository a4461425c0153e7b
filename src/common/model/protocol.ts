/**
 * What a model host and its worker say to each other, beside the relay on the same endpoint.
 *
 * A session is all that follows one `begin`. The worker begins one without being asked, as it may be about to block.
 * It answers the first `open` with `check`, and a page that has missed the `begin` then says `open` again. Any later
 * `open` begins a new session.
 */
import type { Parcel, Snapshot } from '../arguments/parcel.js';
import type { ErrorCode } from '../errors/error.js';
import type { Patch } from './patch.js';

/** No relay can have this scope, as it is blank. */
export const MODEL_SCOPE = '';

export type HostMessage =
  | { kind: 'open' }
  /** One of Comlink's own messages, which only Comlink reads. */
  | { kind: 'comlink'; packet: unknown }
  /** The signal with this index has aborted. The parcel has its reason. */
  | { kind: 'abort'; call: number; index: number; parcel: Parcel }
  /** The tab is closing, or entering the back/forward cache. The worker must post nothing more to it. */
  | { kind: 'leave' }
  /** The host has ended. */
  | { kind: 'close' };

export type SessionMessage =
  | { kind: 'begin' }
  | { kind: 'check' }
  /** The worker holds this Web Lock. Whoever gets it next knows that the worker is gone. */
  | { kind: 'locked'; lock: string; origin: string }
  /** The parcel has the patch's new values. */
  | { kind: 'state'; model: string; patch: Patch; parcel: Parcel }
  /** The worker takes calls, and has sent each model's state. */
  | { kind: 'exposed'; models: string[] }
  | { kind: 'comlink'; packet: unknown }
  /** The worker takes no more calls. The parcel has the cause, if there is one. */
  | { kind: 'ended'; code: ErrorCode; reason: string; parcel: Parcel };

/** The one argument of the one function that Comlink calls. The slots of its parcel are for signals. */
export interface CallRequest {
  call: number;
  model: string;
  method: string;
  parcel: Parcel;
}

/** What that function resolves to. Errors go this way too, as Comlink would keep only a part of them. */
export interface CallOutcome {
  threw: boolean;
  parcel: Parcel;
}

/** These copies are posted once and never kept, so whatever can move does. */
export function transfersOf({ transfers = [], resources = [] }: Snapshot): object[] {
  return resources.length ? [...new Set([...transfers, ...resources])] : transfers;
}
