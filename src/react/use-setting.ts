import * as React from 'react';
import { isLoading } from '../hooks/write-back.js';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';
import { useWriteBacks } from './write-backs.js';

type Updater<Values, Key extends KeyOf<Values>> = (current: Read<Values, Key>) => Written<Values, Key>;
type Setter<Values, Key extends KeyOf<Values>> = (
  value: Written<Values, Key> | Updater<Values, Key>,
) => Promise<void>;

/**
 * One setting, as state: the component renders again when any thread or tab changes it. It hydrates with the default.
 * Given a function, the setter makes an atomic update.
 *
 * @example
 * const [theme, setTheme] = useSetting(settings, 'theme');
 */
export function useSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: Key,
): [Read<Values, Key>, Setter<Values, Key>] {
  const subscribe = React.useCallback(
    (onChange: () => void) => settings.subscribe(key, onChange),
    [settings, key],
  );
  const value = React.useSyncExternalStore(
    subscribe,
    () => settings.get(key),
    () => settings.getDefault(key),
  );
  const writeBacks = useWriteBacks(value, settings.status, () => isLoading(settings.status), [settings, key]);
  const write = React.useCallback<Setter<Values, Key>>(
    (next) => {
      if (typeof next !== 'function') return writeBacks.filter(next, () => settings.set(key, next));
      return settings.update((draft) => {
        draft[key] = (next as (current: unknown) => Values[Key])(draft[key]);
      });
    },
    [settings, key, writeBacks],
  );
  return [value, write];
}
