import { Draft, withDraft } from '../binding/draft.js';
import { type Select, Selection, stateOf } from '../binding/selection.js';
import type { Readable } from '../model/api.js';
import { follow } from './follow.js';

/**
 * The state of a model or a host, or a part of it, as a reactive `current`. It changes only when that part does, and
 * hydrates with the initial state.
 *
 * @example
 * const rows = useModel(orders, (state) => state.rows);
 */
export function useModel<State, Selected = State>(
  readable: Readable<State>,
  select?: Select<State, Selected>,
): { readonly current: Selected } {
  const selection = new Selection<State, Selected>();
  const read = (initial: boolean): Selected => selection.of(stateOf(readable, initial), select);
  /** Each value that was read since the last update. Until the next, some effect may be showing it. */
  const shown = new Set<Selected>();

  function hasChanged(): boolean {
    try {
      const latest = read(false);
      return [...shown].some((value) => !Object.is(value, latest));
    } catch {
      // The component may be about to go, as a row whose item was removed. If it stays, its own read throws.
      return true;
    }
  }

  const track = follow((onChange) =>
    readable.subscribe(() => {
      if (!hasChanged()) return;
      shown.clear();
      onChange();
    }),
  );
  return {
    get current(): Selected {
      const selected = read(track());
      // Two are enough to tell that something has changed.
      if (shown.size < 2) shown.add(selected);
      return selected;
    },
  };
}

/**
 * A form field whose value lives in a worker, as a `current` for `bind:`. It shows what was typed at once, and the
 * worker's value again when the last call of `send` has settled. A call that fails is an unhandled rejection.
 *
 * @example
 * const query = useField(orders, (state) => state.query, orders.call.search);
 */
export function useField<State, Value>(
  model: Readable<State>,
  select: Select<State, Value>,
  send: (value: Value) => unknown,
): { current: Value } {
  const draft = new Draft<Value>();
  const shown = useModel(withDraft(model, draft), (state) =>
    draft.typed ? draft.typed.value : select(state),
  );
  return {
    get current(): Value {
      return shown.current;
    },
    set current(value: Value) {
      void draft.set(value, send);
    },
  };
}
