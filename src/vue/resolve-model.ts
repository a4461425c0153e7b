import {
  type ComponentInternalInstance as Component,
  computed,
  type ComputedRef,
  getCurrentInstance,
  type MaybeRefOrGetter,
  onBeforeUpdate,
  type ShallowRef,
  shallowRef,
  type SuspenseBoundary,
  toValue,
  triggerRef,
  type VNode,
} from 'vue';
import type { Readable } from '../common/state/readable.js';

// Vue has no public way to ask whether a component is still wanted. `onDeactivated` comes after the watchers.
interface Internals {
  type: { __isKeepAlive?: boolean };
  /** A `Suspense` has its newest content in `ssContent`. */
  subTree: VNode & { ssContent: VNode | null };
  suspense: SuspenseBoundary | null;
}

/** For each component that has replaced a child, a ref that changes whenever it renders. */
const renders = /* @__PURE__ */ new WeakMap<Component, ShallowRef>();

function trackRenders(component: Component): unknown {
  if (!renders.has(component)) {
    const ref = shallowRef();
    renders.set(component, ref);
    onBeforeUpdate(() => triggerRef(ref), component);
  }
  return renders.get(component)!.value;
}

function isReplacedInKeepAlive(child: Component, parent: Component): boolean {
  if (!(parent as unknown as Internals).type.__isKeepAlive) return false;
  const { subTree } = parent as unknown as Internals;
  return (subTree.ssContent ?? subTree).component !== child;
}

function isReplacedInSuspense(child: Component): boolean {
  const { suspense } = child as unknown as Internals;
  return !!suspense?.pendingBranch && !suspense.isInFallback && suspense.activeBranch?.component === child;
}

/** The ancestor that has put another component in this one's place, though `KeepAlive` or `Suspense` keeps it. */
function findReplacer(component: Component | null): Component | undefined {
  for (let child = component; child?.parent; child = child.parent) {
    if (isReplacedInKeepAlive(child, child.parent) || isReplacedInSuspense(child)) return child.parent;
  }
  return undefined;
}

/**
 * The model that a getter or a ref gives. A component that has been replaced keeps its last: by then the route has
 * another screen's parameters.
 */
export function resolveModel<State>(given: MaybeRefOrGetter<Readable<State>>): ComputedRef<Readable<State>> {
  const component = getCurrentInstance();
  return computed((last) => {
    const replacer = last && findReplacer(component);
    // A store may be a function itself, as zustand's hook is.
    if (!replacer) return 'getState' in given ? given : toValue(given);
    trackRenders(replacer);
    return last;
  });
}
