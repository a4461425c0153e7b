import {
  type ComponentInternalInstance,
  computed,
  type ComputedRef,
  type MaybeRefOrGetter,
  onBeforeUpdate,
  onUpdated,
  type ShallowRef,
  shallowRef,
  toValue,
  triggerRef,
} from 'vue';
import type { Readable } from '../common/state/readable.js';
import { type Component, findReplacer, owningComponent } from './internals.js';

/** For each component that has replaced a child, a ref that changes whenever it renders. */
const renders = /* @__PURE__ */ new WeakMap<Component, ShallowRef>();

function trackRenders(component: Component): unknown {
  if (!renders.has(component)) {
    const ref = shallowRef();
    renders.set(component, ref);
    // Also afterwards, as a watcher that runs at once has looked before the child was back.
    for (const onRender of [onBeforeUpdate, onUpdated])
      onRender(() => triggerRef(ref), component as ComponentInternalInstance);
  }
  return renders.get(component)!.value;
}

/**
 * The model that a getter or a ref gives. A component that has been replaced keeps its last: by then the route has
 * another screen's parameters.
 */
export function resolveModel<State>(given: MaybeRefOrGetter<Readable<State>>): ComputedRef<Readable<State>> {
  const component = owningComponent();
  return computed((last) => {
    const replacer = last && findReplacer(component);
    // A store may be a function itself, as zustand's hook is.
    if (!replacer) return 'getState' in given ? given : toValue(given);
    trackRenders(replacer);
    return last;
  });
}
