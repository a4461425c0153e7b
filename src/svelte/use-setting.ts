import { EchoFilter } from '../binding/echo.js';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';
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
  const follower = (followed: Key): Follower<Key> => ({
    key: followed,
    track: follow((onChange) => settings.subscribe(followed, onChange)),
  });
  const filter = new EchoFilter(settings);
  let last: Follower<Key> | undefined;
  return {
    get current(): Read<Values, Key> {
      if (last?.key !== currentKey()) last = follower(currentKey());
      return filter.read(last.key, last.track());
    },
    set current(value: Written<Values, Key>) {
      filter.write(currentKey(), value);
    },
  };
}
