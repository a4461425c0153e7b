import { listOf, optional } from '../checks/shapes.js';
import type { Packed, Substitute } from './packed.js';

export type Callback = (...args: unknown[]) => unknown;

/** A place in the copied arguments where a reference stood. It holds `null` until a stand-in is put there. */
export interface Slot {
  holder: Record<string | number, unknown>;
  key: string | number;
  /** Its index among the snapshot's `references`. */
  index: number;
}

/** Where the worker has the original of a state's object: the id of a record, and a handle in that record. */
export type RowAddress = [recordId: string, handle: number];

/** An object of a state among the values that a page sends. The worker uses the copy if it no longer has the original. */
type HandedBack = [copy: object, ...RowAddress];

export const areRows = /* @__PURE__ */ optional(/* @__PURE__ */ listOf(Array.isArray));

/** For the rows of a parcel, if it has any, gives what puts the stores' own objects in place of the copies. */
export type OwnObjects = (rows: HandedBack[] | undefined) => Substitute | undefined;

/** Copied arguments, with what has to travel in the same message to make them whole again. */
export interface Parcel {
  args: unknown[];
  slots?: Slot[];
  packed?: Packed[];
  rows?: HandedBack[];
  /** What has to be closed if nobody gets it, such as a `VideoFrame`. */
  resources?: object[];
}

/** Arguments as they were at the moment of the call. */
export interface Snapshot extends Parcel {
  /** Whether JSON keeps `args` exactly. */
  json: boolean;
  /** Their rough size. */
  bytes: number;
  /** What stays on this thread, and gets a stand-in on the other: a command's callbacks, or a call's signals. */
  references?: object[];
  transfers?: object[];
  /** Whether it holds a value that only the engine can copy. Some of those cannot be read in another process. */
  hasOpaque?: boolean;
}

/** What the destination of a snapshot allows, or wants to hear of. */
export interface SnapshotPolicy {
  /** Picks the references. They may stand only in plain objects and arrays. */
  isReference?(value: object): boolean;
  /** Knows the objects that have come from a state. */
  findRow?(value: object): RowAddress | undefined;
  /** If set, `transfer` is refused, for this reason. */
  noTransfers?: string;
  /** Hears of what will cross, but perhaps not as the app expects. */
  warn?(message: string): void;
}

/** The part of a snapshot that crosses. */
export function parcelOf({ args, slots, packed, rows }: Snapshot): Parcel {
  if (rows) return { args, slots, packed, rows };
  return slots || packed ? { args, slots, packed } : { args };
}
