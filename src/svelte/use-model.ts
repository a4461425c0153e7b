import { tick, untrack } from 'svelte';
import type { Binding, FieldOptions } from '../hooks/draft.js';
import { fillField } from '../hooks/empty.js';
import { Field } from '../hooks/field.js';
import { followModel } from '../hooks/following.js';
import { type Select, Selection, stateOf } from '../hooks/selection.js';
import { awaitsState } from '../hooks/write-back.js';
import type { Readable } from '../common/state/readable.js';
import { boundValue } from './bound-value.js';
import { follow } from './follow.js';
import { findRunningEffect, renderEffect } from './internals.js';

type ModelOrGetter<State> = Readable<State> | (() => Readable<State>);

/** A store may be a function itself, as zustand's hook is. */
const resolve = <State>(given: ModelOrGetter<State>): Readable<State> =>
  'getState' in given ? given : given();

/** Returns a function that gives what `make` made for the current model. It makes the first one at once. */
function perModel<State, Made>(
  given: ModelOrGetter<State>,
  make: (model: Readable<State>) => Made,
): () => Made {
  let model = untrack(() => resolve(given));
  let made = make(model);
  return () => {
    const current = resolve(given);
    if (current !== model) made = make(current);
    model = current;
    return made;
  };
}

/** A read subscribes only for as long as something shows it. This holds the instance until the component ends. */
function holdWhileMounted(given: ModelOrGetter<unknown>): void {
  if (typeof document === 'undefined' || !findRunningEffect()) return;
  renderEffect(() => {
    try {
      const model = resolve(given);
      return untrack(() => model.subscribe(() => {}));
    } catch {
      // The getter has no model for now. If the component reads the value all the same, that read throws.
      return undefined;
    }
  });
}

/** Returns a reactive read of what `select` gives. */
function followSelection<State, Selected>(
  model: Readable<State>,
  select: Select<State, Selected> | undefined,
): () => Selected {
  const selection = new Selection<State, Selected>();
  const read = (initial: boolean): Selected => selection.of(stateOf(model, initial), select);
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
    followModel(model, tick, () => {
      if (!hasChanged()) return;
      shown.clear();
      onChange();
    }),
  );
  return () => {
    const selected = read(track());
    // Two are enough to tell that something has changed.
    if (shown.size < 2) shown.add(selected);
    return selected;
  };
}

/**
 * The state of a model or a host, or a part of it, as a reactive `current`. It changes only when that part does, and
 * hydrates with the initial state. Given a getter, it follows whichever model that gives.
 *
 * @example
 * const rows = useModel(orders, (state) => state.rows);
 * const title = useModel(() => issueOf(id), (state) => state.title);
 */
export function useModel<State, Selected = State>(
  readable: ModelOrGetter<State>,
  select?: Select<State, Selected>,
): { readonly current: Selected } {
  const reader = perModel(readable, (model) => followSelection(model, select));
  holdWhileMounted(readable);
  return {
    get current(): Selected {
      return reader()();
    },
  };
}

/**
 * A form field whose value lives in a worker, as a `current` for `bind:`. It shows what was typed at once, and the
 * worker's value again when the last call of `send` has settled. A call that fails is an unhandled rejection. The
 * option `key` may be a getter.
 *
 * @example
 * const query = useField(orders, (state) => state.query, orders.call.search);
 */
export function useField<State, Value>(
  readable: ModelOrGetter<State>,
  select: Select<State, Value>,
  send: (value: Value) => unknown,
  options: FieldOptions = {},
): { current: Value } {
  const field = new Field<State, Value>();
  const selected = useModel(readable, select);
  const tracker = perModel(readable, (model) =>
    follow((onChange) => field.subscribe(model, () => mayHaveChanged() && onChange())),
  );
  let last: { value: Value } | undefined;

  function binding(): Binding<State, Value> {
    const { key, coalesce } = options;
    return { model: resolve(readable), select, send, key: typeof key === 'function' ? key() : key, coalesce };
  }

  /** An effect that assigns what it has read must not run again. An object may have been changed in place. */
  function mayHaveChanged(): boolean {
    try {
      const value = untrack(read);
      return typeof value === 'object' || !Object.is(value, last?.value);
    } catch {
      // The record has gone. If the component stays, its own read throws.
      return true;
    }
  }

  function read(): Value {
    const { current } = selected;
    return (field.typed(binding()) ?? { value: current }).value;
  }

  return boundValue({
    get() {
      tracker()();
      const value = read();
      if (!last || last.value !== value) void tick().then(() => field.noteRendered(last!.value));
      last = { value };
      return value;
    },
    set: (value: Value) => void field.set(binding(), value),
    fillIfEmpty: (value) => fillField(field, binding, value),
    showsStandIn: () => tracker()() || awaitsState(resolve(readable)),
  });
}
