import { isFunction, isObject } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { randomId } from '../../common/random-id.js';
import type { Action, Gap, Handover, SliceMethods, Version } from '../protocol.js';
import { guardGaps, reduceWithGaps } from './gaps.js';

type Reducer<State> = (state: State | undefined, action: Action) => State;

interface Store<State> {
  getState(): State;
  subscribe(listener: () => void): unknown;
  dispatch(action: never): unknown;
  replaceReducer(reducer: never): void;
}

/**
 * The view-model of a Redux store whose state is one slice of the page's store. `reducer` is the one that the store
 * was made with. On the page, `mirrorSlice` takes its place.
 *
 * @example
 * const store = configureStore({ reducer: data.reducer });
 * export const models = { data: serveSlice(store, data.reducer) };
 */
export function serveSlice<Served extends Store<unknown>>(
  store: Served,
  reducer: (state: never, action: never) => ReturnType<Served['getState']>,
): SliceMethods & { readonly store: Served } {
  demand(
    isObject(store) && isFunction(store.replaceReducer),
    'The first argument of serveSlice',
    'a Redux store',
  );
  demand(
    isFunction(reducer),
    'The second argument of serveSlice',
    'the reducer that the store was made with',
  );

  const worker = randomId();
  let revision = 0;
  /** Until a page has changed the slice, this worker is new, and has nothing to lose. */
  let isNew = true;
  /** Whether the store has the reducer of `installReducer`. */
  let isInstalled = false;
  /** The gaps of each action that is being dispatched. A middleware may put another action in its place. */
  const gapsUnderWay = new Set<Gap[]>();

  /** With `start`, the store goes on from the state in it. As with a preloaded state, no middleware hears of that. */
  function installReducer(start?: { state: unknown }): void {
    const reduce: Reducer<unknown> = (current, action) => {
      const state = start ? start.state : current;
      start = undefined;
      return reduceWithGaps([...gapsUnderWay].flat(), state, () =>
        (reducer as Reducer<unknown>)(state, action),
      );
    };
    isInstalled = true;
    store.replaceReducer(reduce as never);
  }

  function noteChange(): void {
    isNew = false;
    revision++;
  }

  function handOver(handover: Handover): Version {
    if (handover.kind === 'give') {
      installReducer(handover);
      noteChange();
    } else if (handover.kind === 'resume' && isNew && handover.version?.worker !== worker) {
      // One more, so that even a slice which no page has changed is newer than this worker's initial state.
      const offered = (handover.version?.revision ?? 0) + 1;
      if (offered > revision) installReducer(handover);
      revision = Math.max(revision, offered);
    }
    return { worker, revision };
  }

  async function dispatch(action: Action, gaps: Gap[] = []): Promise<number> {
    const before = store.getState();
    let result: unknown;
    // No sooner, as it notifies the store's subscribers, which might save a state that is yet to be loaded.
    if (gaps.length && !isInstalled) installReducer();
    guardGaps(gaps);
    gapsUnderWay.add(gaps);
    try {
      result = store.dispatch(action as never);
    } finally {
      gapsUnderWay.delete(gaps);
      if (store.getState() !== before) noteChange();
    }
    // A middleware may still be at work.
    await result;
    return revision;
  }

  return { store, handOver, dispatch };
}
