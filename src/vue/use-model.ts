import { computed, type ComputedRef, type WritableComputedRef } from 'vue';
import { Draft, withDraft } from '../binding/draft.js';
import { type Select, Selection, stateOf } from '../binding/selection.js';
import type { Readable } from '../model/api.js';
import { follow } from './follow.js';

/**
 * The state of a model or a host, or a part of it, as a ref. It changes only when that part does, and hydrates with
 * the initial state.
 *
 * @example
 * const rows = useModel(orders, (state) => state.rows);
 */
export function useModel<State, Selected = State>(
  readable: Readable<State>,
  select?: Select<State, Selected>,
): ComputedRef<Selected> {
  const selection = new Selection<State, Selected>();
  return follow({
    read: (initial) => selection.of(stateOf(readable, initial), select),
    subscribe: (onChange) => readable.subscribe(onChange),
  });
}

/**
 * A form field whose value lives in a worker, as a ref for `v-model`. It shows what was typed at once, and the
 * worker's value again when the last call of `send` has settled. A call that fails is an unhandled rejection.
 *
 * @example
 * const query = useField(orders, (state) => state.query, orders.call.search);
 */
export function useField<State, Value>(
  model: Readable<State>,
  select: Select<State, Value>,
  send: (value: Value) => unknown,
): WritableComputedRef<Value> {
  const draft = new Draft<Value>();
  const shown = useModel(withDraft(model, draft), (state) =>
    draft.typed ? draft.typed.value : select(state),
  );
  return computed({
    get: () => shown.value,
    set: (value) => void draft.set(value, send),
  });
}
