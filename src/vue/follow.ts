import {
  computed,
  type ComputedRef,
  getCurrentInstance,
  hasInjectionContext,
  inject,
  onMounted,
  shallowRef,
  ssrContextKey,
  triggerRef,
  watchSyncEffect,
} from 'vue';

export interface Source<Value> {
  /** With `initial`, it gives what the server rendered. */
  read(initial: boolean): Value;
  /** It runs again if it reads a ref that changes. */
  subscribe(onChange: () => void): () => void;
}

/** A value from outside Vue, followed until the current scope stops. */
export function follow<Value>({ read, subscribe }: Source<Value>): ComputedRef<Value> {
  const isServer = hasInjectionContext() && !!inject(ssrContextKey, null);
  const instance = getCurrentInstance();
  // Only a component that hydrates has its element before it is mounted.
  const isHydrating = !!instance?.vnode.el && !instance.isMounted;
  const showsInitial = shallowRef(isServer || isHydrating);
  if (isHydrating) {
    onMounted(() => {
      showsInitial.value = false;
    });
  }
  // `triggerRef` reads nothing, so an effect that causes the change does not come to depend on it.
  // A server never stops a component's scope, so there it must not subscribe.
  if (!isServer) watchSyncEffect((onCleanup) => onCleanup(subscribe(() => triggerRef(showsInitial))));
  return computed(() => read(showsInitial.value));
}
