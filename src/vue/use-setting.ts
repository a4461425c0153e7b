import { computed, type MaybeRefOrGetter, toValue, type WritableComputedRef } from 'vue';
import { EchoFilter } from '../binding/echo.js';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';
import { follow } from './follow.js';

/**
 * One setting, as a ref that works with `v-model`. It follows changes from any thread or tab, and hydrates with the
 * default. A write that fails is an unhandled rejection, and the ref goes back to the stored value.
 *
 * @example
 * const theme = useSetting(settings, 'theme');
 */
export function useSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: MaybeRefOrGetter<Key>,
): WritableComputedRef<Read<Values, Key>, Written<Values, Key>> {
  const filter = new EchoFilter(settings);
  const setting = follow({
    read: (initial) => filter.read(toValue(key), initial),
    subscribe: (onChange) => settings.subscribe(toValue(key), onChange),
  });
  return computed({
    get: () => setting.value,
    set: (value) => filter.write(toValue(key), value),
  });
}
