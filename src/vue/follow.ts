import {
  computed,
  type ComputedRef,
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
import { type Component, elementOf, runningComponent } from './internals.js';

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
function isHydratingComponent(component: Component): boolean {
  const { type, isMounted } = component;
  if (!type || isMounted !== false) return false;
  const used = usedElements.get(type) ?? new WeakSet();
  usedElements.set(type, used);
  function noteElement(): void {
    const element = elementOf(component);
    if (element) used.add(element);
  }
  onMounted(noteElement);
  onBeforeUnmount(noteElement);
  const element = elementOf(component);
  return !!element && !used.has(element);
}

const isServer = (): boolean => hasInjectionContext() && !!inject(ssrContextKey, null);

/** Whether to show what a server renders. On a page that hydrates, that ends when the component is mounted. */
export function useShowsInitial(): ShallowRef<boolean> {
  const component = runningComponent();
  const isHydrating = !!component && isHydratingComponent(component);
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
