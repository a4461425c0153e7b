// How a stream crosses. The page numbers each request of its reader, and the worker passes it on to the source.

/** What the page has to make of a stream. An iterator may lack `throw`. */
export type StreamKind = 'generator' | 'iterator' | 'readable' | 'bytes';

/** A request of the reader. Its step is `[id]` or `[id, value]`. */
export type IteratorMethod = 'next' | 'return' | 'throw';

/**
 * The answer to a request. Its step is `[id, value, origin]`. With an origin, the page already has the value. A negative
 * origin is minus the id of the request that gave the value. Any other origin is the index of the signal whose reason is the value.
 */
export type StreamOutcome = 'yielded' | 'done' | 'threw';
