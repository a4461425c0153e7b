import {
  computed,
  hasInjectionContext,
  inject,
  ssrContextKey,
  type MaybeRefOrGetter,
  onScopeDispose,
  shallowRef,
  toValue,
  type WritableComputedRef,
} from 'vue';
import type { KeyOf, Read, Settings, Written } from '../settings/api.js';

/**
 * One setting, as a ref that works with `v-model`. It follows changes from any thread or tab. A write that fails
 * is an unhandled rejection, and the ref goes back to the stored value.
 *
 * @example
 * const theme = useSetting(settings, 'theme');
 */
export function useSetting<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: MaybeRefOrGetter<Key>,
): WritableComputedRef<Read<Values, Key>, Written<Values, Key>> {
  const changes = shallowRef(0);
  // A server never disposes of a component's scope, so there it must not subscribe.
  if (!(hasInjectionContext() && inject(ssrContextKey, null))) {
    onScopeDispose(settings.subscribe((changed) => changed === toValue(key) && changes.value++));
  }
  return computed({
    get: () => (void changes.value, settings.get(toValue(key))),
    set: (value) => void settings.set(toValue(key), value),
  });
}
