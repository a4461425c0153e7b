// All that the hooks read of Vue's private fields. Each field is optional here, and each answer is safe without it.
// A component in Vapor mode shows none of them.
import { type ComponentInternalInstance, getCurrentInstance, getCurrentScope } from 'vue';

interface VNode {
  el?: object | null;
  props?: Record<string, unknown> | null;
  shapeFlag?: number;
  component?: Component | null;
  /** The newest content of a `Suspense`. */
  ssContent?: VNode | null;
}

interface Fields {
  type?: { __isKeepAlive?: boolean };
  parent?: Component | null;
  scope?: object;
  vnode?: VNode;
  subTree?: VNode;
  suspense?: { pendingBranch?: VNode | null; activeBranch?: VNode | null; isInFallback?: boolean } | null;
  /** These two tell one component's `setup` from its hooks, and from another's. Without them, more writes count as write-backs. */
  uid?: number;
  isMounted?: boolean;
  isDeactivated?: boolean;
}

export type Component = Fields & Omit<ComponentInternalInstance, keyof Fields>;

/** The bit of a `shapeFlag` by which `KeepAlive` marks a child that it will keep. */
const SHOULD_KEEP_ALIVE = 256;

/** The component whose `setup` or hook is running, if Vue tells. */
export const runningComponent = (): Component | null => getCurrentInstance() as Component | null;

/** The component that a hook lives and ends with. A Pinia store has a scope of its own, and outlasts its first user. */
export function owningComponent(): Component | null {
  const component = runningComponent();
  return component?.scope && component.scope === getCurrentScope() ? component : null;
}

/** Vue has no public way to ask whether it hydrates. Without this element, a page hydrates with the real value. */
export const elementOf = (component: Component): object | undefined => component.vnode?.el ?? undefined;

/** The props that a parent has passed, with the listeners of its `v-model`s. `undefined` if Vue does not tell. */
export function givenPropsOf(component: Component | null): Record<string, unknown> | undefined {
  const props = component?.vnode?.props;
  return props === null ? {} : props;
}

/** No hook tells a component that it mounts inside a page which `KeepAlive` has put away. If in doubt, it is shown. */
export function isPutAway(component: Component | null | undefined): boolean {
  return !!component && (!!component.isDeactivated || isPutAway(component.parent));
}

/** A `KeepAlive` keeps only a component that is its direct child, and not one below an element or a slot. */
function isReplacedInKeepAlive(child: Component, { type, subTree }: Component): boolean {
  const isKept = type?.__isKeepAlive && (child.vnode?.shapeFlag ?? 0) & SHOULD_KEEP_ALIVE;
  if (!isKept || subTree?.ssContent === undefined) return false;
  const { component } = subTree.ssContent ?? subTree;
  return component !== undefined && component !== child;
}

function isReplacedInSuspense(child: Component): boolean {
  const { pendingBranch, isInFallback, activeBranch } = child.suspense ?? {};
  return !!pendingBranch && isInFallback === false && activeBranch?.component === child;
}

/**
 * The ancestor that has put another component in this one's place, though `KeepAlive` or `Suspense` keeps it.
 * `onDeactivated` tells that only after the watchers have run, and `Suspense` does not tell at all. If in doubt, there
 * is none: the component then opens an instance that it need not.
 */
export function findReplacer(component: Component | null): Component | undefined {
  for (let child = component; child?.parent; child = child.parent) {
    if (isReplacedInKeepAlive(child, child.parent) || isReplacedInSuspense(child)) return child.parent;
  }
  return undefined;
}
