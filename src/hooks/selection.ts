import { KRelayError } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';

export type Select<State, Selected> = (state: State) => Selected;

/** With `initial`, the state that a server renders. */
export function stateOf<State>(readable: Readable<State>, initial: boolean): State {
  return initial && readable.getInitialState ? readable.getInitialState() : readable.getState();
}

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

const haveSameItems = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

function areShallowlyEqual(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (Array.isArray(a) && Array.isArray(b)) return haveSameItems(a, b);
  if (!isPlain(a) || !isPlain(b)) return false;
  return haveSameItems(Object.keys(a), Object.keys(b)) && haveSameItems(Object.values(a), Object.values(b));
}

/** A seed makes the type of a state sure, but a reset takes the seed away. */
function selectFromNothing<State, Selected>(select: Select<State, Selected>): Selected {
  try {
    return select(undefined as State);
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    const message = `A selector has failed, as the state is undefined: it has not arrived, or was reset. Give an initial state to model() or family(). ${String(cause)}`;
    throw new KRelayError('invalid-argument', message, { cause });
  }
}

/**
 * What one component selects from a state. A selector may make a new array or object each time, so the last one is
 * kept for as long as the new one has the same contents.
 */
export class Selection<State, Selected> {
  #last: Selected | undefined;

  of(state: State, select: Select<State, Selected> | undefined): Selected {
    if (!select) return state as unknown as Selected;
    const selected = state === undefined ? selectFromNothing(select) : select(state);
    if (!areShallowlyEqual(this.#last, selected)) this.#last = selected;
    return this.#last as Selected;
  }
}
