/**
 * How a stream crosses. The page sends each request of its reader, and the worker passes it on to the source.
 *
 * A **read** is a `next()` with no value, and is known by its position. Any other request is an **interruption**, and is
 * known by a negative number. The worker may do reads before they are asked for, and the page then does not send those.
 */

/** This many reads are always made on demand. So are all later ones, if an interruption came before. */
export const READS_ON_DEMAND = 1000;

/** What the page has to make of a stream. An iterator may lack `throw`. */
export type StreamKind = 'generator' | 'iterator' | 'readable' | 'bytes';

export type IteratorMethod = 'next' | 'return' | 'throw';

export type ReaderAction =
  /** `[position]` */
  | 'read'
  /** `[id, position, value]`, with the position of the next read. */
  | IteratorMethod
  /**
   * `[id, position]`: a signal has aborted, and the reader wants an item that may have been made before. The answer is
   * the source's end, or else a `yielded` with no value.
   */
  | 'check';

/**
 * Each is `[id, value, origin]`. With an origin, the value is one that the page has: that of the interruption with this
 * id, or the reason of the signal with this index.
 */
export type StreamOutcome = 'yielded' | 'done' | 'threw';
