import { createSubscriber } from 'svelte/reactivity';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';

interface Setting<Values, Key extends KeyOf<Values>> {
  get current(): Read<Values, Key>;
  set current(value: Written<Values, Key>);
}

/**
 * One setting, as a reactive `current` that works with `bind:`. It follows changes from any thread or tab. A write
 * that fails is an unhandled rejection, and `current` goes back to the stored value.
 *
 * @example
 * const theme = useSetting(settings, 'theme');
 */
export function useSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: Key | (() => Key),
): Setting<Values, Key> {
  const currentKey = typeof key === 'function' ? key : (): Key => key;
  const track = createSubscriber((update) =>
    settings.subscribe((changed) => changed === currentKey() && update()),
  );
  return {
    get current(): Read<Values, Key> {
      track();
      return settings.get(currentKey());
    },
    set current(value: Written<Values, Key>) {
      void settings.set(currentKey(), value);
    },
  };
}
