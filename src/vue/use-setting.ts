import { type MaybeRefOrGetter, toValue, type WritableComputedRef } from 'vue';
import { fillSetting } from '../hooks/empty.js';
import { isLoading } from '../hooks/write-back.js';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';
import { boundRef } from './bound-ref.js';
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
  const setting = follow({
    read: (initial) => (initial ? settings.getDefault(toValue(key)) : settings.get(toValue(key))),
    subscribe: (onChange) => settings.subscribe(toValue(key), onChange),
  });
  return boundRef({
    get: () => setting.value,
    set: (value) => void settings.set(toValue(key), value),
    showsStandIn: () => isLoading(settings.status),
    fillIfEmpty: (value) => fillSetting(settings, toValue(key), value),
  });
}
