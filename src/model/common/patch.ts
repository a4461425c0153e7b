/**
 * How a state crosses. Each object, array, map, set, long text and other non-primitive value of a state is a **part**.
 * A part has a number, and never changes: what has changed is a new part, and so is all that contains it. A patch lists
 * the new parts, which refer to each other and to earlier parts by number. The first part is an array that holds the state.
 *
 * A patch is stored in flat columns, which cross much faster than objects do, and can be cut anywhere into slices.
 */
import type { Parcel } from '../../common/arguments/parcel.js';

export const ARRAY = -1;
export const SET = -2;
/** A map. Its items are keys and values in turn. */
export const MAP = -3;
/** An object with many keys. Its items are keys and values in turn. */
export const DICTIONARY = -4;
/** A long string. It has no items. */
export const TEXT = -5;
/** What is copied whole, such as a buffer, an error or a converted instance. It has no items. */
export const LEAF = -6;
/** A date. Its one item is its time. */
export const DATE = -7;
/** An array with holes or named properties. Its items are keys and values in turn, and `length` is the first key. */
export const SPARSE_ARRAY = -8;
/** A member whose getter has thrown. Its leaf is the error. */
export const THROWN = -9;
/** An instance of a declared class, or an object with few keys. Its items are its values. In a patch, the index of its layout takes this kind's place. */
export const OBJECT = 0;

/** A list with this many items is sent as pieces of its last version. */
export const LONG_LIST = 64;
/** As the start of a piece, it stands for the next new values. */
export const NEW_VALUES = -1;

export interface PatchColumns {
  /** The kind of each new part. */
  kinds: number[];
  /** The lists of keys that the new objects share. */
  layouts: string[][];
  /** For each layout, the name of its declared class, if any. */
  classes: (string | null)[];
  /** For each part that has items and no layout, the number of its items. */
  counts: number[];
  /** For each long list in turn: an earlier part's number, the number of pieces, and each piece's start there and length. */
  pieces: number[];
  /** The items of all new parts, in order. A part stands here as its number. */
  values: unknown[];
  /** Where in `values` the numbers of parts stand, each as its distance from the one before. */
  links: number[];
  /**
   * The page hands an object back by its **handle**, which is the number of the object's first part. For each object that
   * has changed in place, this has the number of its new part, and its handle.
   */
  handles: number[];
  /** The parts that no later patch will refer to. */
  released: number[];
}

/** A text: the number of an earlier text that it starts with, if any, and the rest. */
export type TextChange = [base: number | undefined, rest: string];

export interface Slice extends PatchColumns {
  /** The number of the patch's first new part. With 0, the page lets go of all earlier parts. */
  firstId: number;
  /** The id of the worker's record, if `firstId` is 0. */
  recordId?: string;
  /** How many slices of the patch come before this slice. */
  index: number;
  isLast: boolean;
  /** The new leaves, and a `TextChange` for each new text. */
  leaves: Parcel;
}

export const COLUMNS = [
  'kinds',
  'layouts',
  'classes',
  'counts',
  'pieces',
  'values',
  'links',
  'handles',
  'released',
] as const;
