import {
  type ComponentInternalInstance,
  computed,
  type ComputedRef,
  getCurrentInstance,
  hasInjectionContext,
  inject,
  onBeforeUnmount,
  onMounted,
  type ShallowRef,
  shallowRef,
  ssrContextKey,
  triggerRef,
  watchEffect,
} from 'vue';

export interface Source<Value> {
  /** With `initial`, it gives what the server rendered. */
  read(initial: boolean): Value;
  /** It runs again if it reads a ref that changes. */
  subscribe(onChange: () => void): () => void;
  /** When it runs again. With `'pre'`, a parent has had its chance to remove the component. */
  flush?: 'sync' | 'pre';
}

/** For each kind of component, the root elements that one has had. */
const usedElements = /* @__PURE__ */ new WeakMap<object, WeakSet<object>>();

/** A component has an element before it is mounted if it hydrates, or if its vnode was kept from an earlier mount. */
function isHydratingComponent(instance: ComponentInternalInstance): boolean {
  const used = usedElements.get(instance.type) ?? new WeakSet();
  usedElements.set(instance.type, used);
  const noteElement = (): unknown => instance.vnode.el && used.add(instance.vnode.el);
  onMounted(noteElement, instance);
  onBeforeUnmount(noteElement, instance);
  return !!instance.vnode.el && !instance.isMounted && !used.has(instance.vnode.el);
}

const isServer = (): boolean => hasInjectionContext() && !!inject(ssrContextKey, null);

/** Whether to show what a server renders. On a page that hydrates, that ends when the component is mounted. */
export function useShowsInitial(): ShallowRef<boolean> {
  const instance = getCurrentInstance();
  const isHydrating = !!instance && isHydratingComponent(instance);
  const showsInitial = shallowRef(isServer() || isHydrating);
  if (isHydrating) {
    onMounted(() => {
      showsInitial.value = false;
    });
  }
  return showsInitial;
}

/** A value from outside Vue, followed until the current scope stops. */
export function follow<Value>({ read, subscribe, flush = 'sync' }: Source<Value>): ComputedRef<Value> {
  const showsInitial = useShowsInitial();
  // `triggerRef` reads nothing, so an effect that causes the change does not come to depend on it.
  const onChange = (): void => triggerRef(showsInitial);
  function resubscribe(onCleanup: (unsubscribe: () => void) => void): void {
    onCleanup(subscribe(onChange));
    // The new source may have changed since it was read.
    onChange();
  }
  // A server never stops a component's scope, so there it must not subscribe.
  if (!isServer()) watchEffect(resubscribe, { flush });
  return computed(() => read(showsInitial.value));
}
