import { fillSetting } from '../hooks/empty.js';
import { isLoading } from '../hooks/write-back.js';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';
import { boundValue } from './bound-value.js';
import { follow } from './follow.js';

interface Follower<Key> {
  key: Key;
  track(): boolean;
}

interface Setting<Values, Key extends KeyOf<Values>> {
  get current(): Read<Values, Key>;
  set current(value: Written<Values, Key>);
}

/**
 * One setting, as a reactive `current` that works with `bind:`. It follows changes from any thread or tab, and
 * hydrates with the default. A write that fails is an unhandled rejection, and `current` goes back to the stored value.
 *
 * @example
 * const theme = useSetting(settings, 'theme');
 */
export function useSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: Key | (() => Key),
): Setting<Values, Key> {
  const currentKey = typeof key === 'function' ? key : (): Key => key;
  let last: Follower<Key> | undefined;

  function showsInitial(): boolean {
    const followed = currentKey();
    if (last?.key !== followed)
      last = { key: followed, track: follow((onChange) => settings.subscribe(followed, onChange)) };
    return last.track();
  }

  return boundValue({
    get: () => (showsInitial() ? settings.getDefault(currentKey()) : settings.get(currentKey())),
    set: (value: Written<Values, Key>) => void settings.set(currentKey(), value),
    showsStandIn: () => showsInitial() || isLoading(settings.status),
    fillIfEmpty: (value) => fillSetting(settings, currentKey(), value),
  });
}
