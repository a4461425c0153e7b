import {
  computed,
  type ComputedRef,
  type MaybeRefOrGetter,
  nextTick,
  toValue,
  watch,
  type WritableComputedRef,
} from 'vue';
import type { Binding, FieldOptions } from '../hooks/draft.js';
import { fillField } from '../hooks/empty.js';
import { Field } from '../hooks/field.js';
import { followModel } from '../hooks/following.js';
import { type Select, Selection, stateOf } from '../hooks/selection.js';
import { awaitsState } from '../hooks/write-back.js';
import type { Readable } from '../common/state/readable.js';
import { boundRef } from './bound-ref.js';
import { follow } from './follow.js';
import { resolveModel } from './resolve-model.js';

/**
 * The state of a model or a host, or a part of it, as a ref. It changes only when that part does, and hydrates with
 * the initial state. Given a getter or a ref, it follows whichever model that gives.
 *
 * @example
 * const rows = useModel(orders, (state) => state.rows);
 * const title = useModel(() => issueOf(props.id), (state) => state.title);
 */
export function useModel<State, Selected = State>(
  readable: MaybeRefOrGetter<Readable<State>>,
  select?: Select<State, Selected>,
): ComputedRef<Selected> {
  const model = resolveModel(readable);
  const selection = new Selection<State, Selected>();
  return follow({
    read: (initial) => selection.of(stateOf(model.value, initial), select),
    subscribe: (onChange) => followModel(model.value, nextTick, onChange),
    flush: 'pre',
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
  readable: MaybeRefOrGetter<Readable<State>>,
  select: Select<State, Value>,
  send: (value: Value) => unknown,
  options: FieldOptions<MaybeRefOrGetter<unknown>> = {},
): WritableComputedRef<Value> {
  const model = resolveModel(readable);
  const field = new Field<State, Value>();
  const binding = (): Binding<State, Value> => ({
    model: model.value,
    select,
    send,
    key: toValue(options.key),
    coalesce: options.coalesce,
  });
  const selected = useModel(model, select);
  const typed = follow({
    read: (initial) => (initial ? undefined : field.typed(binding())),
    subscribe: (onChange) => field.subscribe(model.value, onChange),
    flush: 'pre',
  });
  const shown = computed(() => (typed.value ? typed.value.value : selected.value));
  watch(shown, (value) => field.noteRendered(value), { flush: 'post', immediate: true });
  return boundRef({
    get: () => shown.value,
    set: (value) => void field.set(binding(), value),
    fillIfEmpty: (value) => fillField(field, binding, value),
    showsStandIn: () => awaitsState(model.value),
  });
}
