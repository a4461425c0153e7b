// `id.value ||= newId()` cannot be told from a binding that fills in an empty stand-in. So both show at once, and
// are written only if the real value turns out to be empty too.
import { bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';
import type { KeyOf, Settings, Written } from '../settings/api.js';
import type { Binding } from './draft.js';
import type { Field } from './field.js';

export const isEmpty = (value: unknown): boolean => (value ?? '') === '';

export function fillSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: Key,
  value: Written<Values, Key>,
): Promise<void> {
  return settings.update((draft) => {
    if (isEmpty(draft[key])) draft[key] = value as Values[Key];
  });
}

/** Resolves when a model has the worker's state. It starts nothing, and holds no instance. */
async function untilState(model: Readable<unknown>): Promise<void> {
  const bindable = bindableOf(model);
  if (!bindable || bindable.hasState()) return;
  return new Promise((resolve) => {
    const unsubscribe = bindable.status.subscribe(() => {
      if (!bindable.hasState()) return;
      unsubscribe();
      resolve();
    });
  });
}

function selectsEmpty<State, Value>({ model, select }: Binding<State, Value>): boolean {
  try {
    return isEmpty(select(model.getState()));
  } catch {
    // The record is not in the real state.
    return false;
  }
}

export function fillField<State, Value>(
  field: Field<State, Value>,
  getBinding: () => Binding<State, Value>,
  value: Value,
): Promise<void> {
  async function sendIfEmpty(): Promise<void> {
    const filled = field.typed(getBinding());
    await untilState(getBinding().model);
    const binding = getBinding();
    // Otherwise the user has typed meanwhile, the field shows another record, or the host has been reset.
    const isStillShown = field.typed(binding) === filled;
    if (isStillShown && selectsEmpty(binding)) await binding.send(value);
  }
  return field.set({ ...getBinding(), send: sendIfEmpty }, value);
}
