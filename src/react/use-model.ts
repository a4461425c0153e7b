import * as React from 'react';
import type { Binding, FieldOptions } from '../hooks/draft.js';
import { Field } from '../hooks/field.js';
import { type Select, Selection, stateOf } from '../hooks/selection.js';
import { awaitsState } from '../hooks/write-back.js';
import { bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';
import { Commits } from './commits.js';
import { useCommitEffect } from './use-commit-effect.js';
import { useRemoval } from './use-removal.js';
import { useWriteBacks } from './write-backs.js';

/** Before `<Activity>`, React did not always clean up an insertion effect, and nothing hid a component's effects. */
const CAN_HIDE = 'Activity' in React;

// These stand outside the hook, so that what they return keeps no render's state alive.

function subscriberOf(readable: Readable<unknown>, commits: Commits): (onChange: () => void) => () => void {
  return (onChange) =>
    readable.subscribe(() => {
      onChange();
      commits.check();
    });
}

function holdCommands(readable: Readable<unknown>, commits: Commits): () => void {
  commits.isShown = true;
  const removeRenderer = bindableOf(readable)?.addRenderer(commits.whenRendered);
  return () => {
    removeRenderer?.();
    commits.leave();
  };
}

/** React unsubscribes a component that it hides. That one must still hold its instance, and forget at a reset. */
function followWhileHidden(readable: Readable<unknown>, commits: Commits, render: () => void): () => void {
  // Opening an instance tells listeners, which an insertion effect must not do.
  const subscribed = Promise.resolve().then(() => readable.subscribe(() => commits.isShown || render()));
  return () => void subscribed.then((unsubscribe) => unsubscribe());
}

const increment = (count: number): number => count + 1;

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
  const [commits] = React.useState(() => new Commits());
  const [, render] = React.useReducer(increment, 0);
  const subscribe = React.useMemo(() => subscriberOf(readable, commits), [readable, commits]);
  // React asks several times for each render, and must get the same answer.
  let last: { state: State; selected: Selected } | undefined;
  function read(initial: boolean): Selected {
    const state = stateOf(readable, initial);
    if (!last || last.state !== state) last = { state, selected: selection.of(state, select) };
    return last.selected;
  }
  const selected = React.useSyncExternalStore(
    subscribe,
    () => read(false),
    () => read(true),
  );
  const number = commits.takeNumber();
  useCommitEffect(() => commits.noteCommit({ number, selected, read: () => read(false) }));
  // React subscribes only a task after it shows the component, and commands have to wait for it meanwhile too.
  useCommitEffect(() => holdCommands(readable, commits), [readable, commits]);
  // Only this kind of effect lasts while the component is hidden.
  React.useInsertionEffect(
    () => (CAN_HIDE ? followWhileHidden(readable, commits, render) : undefined),
    [readable, commits],
  );
  // Last, so that its clean-up follows the unsubscribing.
  useRemoval(readable);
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
  { key, coalesce }: FieldOptions = {},
): [Value, (value: Value) => Promise<void>] {
  const [field] = React.useState(() => new Field<State, Value>());
  const binding: Binding<State, Value> = { model, select, send, key, coalesce };
  const subscribe = React.useCallback(
    (onChange: () => void) => field.subscribe(model, onChange),
    [field, model],
  );
  const readTyped = (): { value: Value } | undefined => field.typed(binding);
  const typed = React.useSyncExternalStore(subscribe, readTyped, readTyped);
  const selected = useModel(model, select);
  const value = typed ? typed.value : selected;

  // The setter keeps its identity though `select` is written inline.
  const latestSelect = React.useRef(select);
  useCommitEffect(() => {
    latestSelect.current = select;
    field.noteRendered(value);
  });
  const writeBacks = useWriteBacks(value, bindableOf(model)?.status, () => awaitsState(model), [model]);
  const setValue = React.useCallback(
    (next: Value) =>
      writeBacks.filter(next, () =>
        field.set({ model, select: latestSelect.current, send, key, coalesce }, next),
      ),
    [field, writeBacks, model, send, key, coalesce],
  );
  return [value, setValue];
}
