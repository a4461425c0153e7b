import * as React from 'react';
import { Draft } from '../binding/draft.js';
import { type Select, Selection, stateOf } from '../binding/selection.js';
import type { Readable } from '../model/api.js';
import { Subscription } from './subscription.js';
import { useCommitEffect } from './use-commit-effect.js';

/**
 * The state of a model or a host, or a part of it. The component renders again only when that part changes. It
 * hydrates with the initial state.
 *
 * @example
 * const rows = useModel(orders, (state) => state.rows);
 */
export function useModel<State, Selected = State>(
  readable: Readable<State>,
  select?: Select<State, Selected>,
): Selected {
  const [selection] = React.useState(() => new Selection<State, Selected>());
  const subscription = React.useMemo(() => new Subscription(readable), [readable]);
  // React asks several times for each render, and must get the same answer.
  let last: { state: State; selected: Selected } | undefined;
  function read(initial: boolean): Selected {
    const state = stateOf(readable, initial);
    if (!last || last.state !== state) last = { state, selected: selection.of(state, select) };
    return last.selected;
  }
  const selected = React.useSyncExternalStore(
    subscription.subscribe,
    () => read(false),
    () => read(true),
  );
  useCommitEffect(() => subscription.holdCommands(last!.state), [subscription]);
  return selected;
}

/**
 * A form field whose value lives in a worker. It shows what was typed at once, and the worker's value again when
 * the last call of `send` has settled. The setter returns that call's promise.
 *
 * @example
 * const [query, setQuery] = useField(orders, (state) => state.query, orders.call.search);
 */
export function useField<State, Value>(
  model: Readable<State>,
  select: Select<State, Value>,
  send: (value: Value) => unknown,
): [Value, (value: Value) => Promise<void>] {
  const draft = React.useMemo(() => new Draft<Value>(), [model]);
  const readDraft = (): Draft<Value>['typed'] => draft.typed;
  const typed = React.useSyncExternalStore(draft.subscribe, readDraft, readDraft);
  const value = useModel(model, select);
  const setValue = React.useCallback((next: Value) => draft.set(next, send), [draft, send]);
  return [typed ? typed.value : value, setValue];
}
