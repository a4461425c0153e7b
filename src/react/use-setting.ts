import * as React from 'react';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';

type Setter<Values, Key extends KeyOf<Values>> = (value: Written<Values, Key>) => Promise<void>;

/**
 * One setting, as state: the component renders again when any thread or tab changes it.
 *
 * @example
 * const [theme, setTheme] = useSetting(settings, 'theme');
 */
export function useSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: Key,
): [Read<Values, Key>, Setter<Values, Key>] {
  const subscribe = React.useCallback(
    (onChange: () => void) => settings.subscribe((changed) => changed === key && onChange()),
    [settings, key],
  );
  const read = (): Read<Values, Key> => settings.get(key);
  const write = React.useCallback<Setter<Values, Key>>((value) => settings.set(key, value), [settings, key]);
  return [React.useSyncExternalStore(subscribe, read, read), write];
}
