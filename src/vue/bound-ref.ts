import { camelize, computed, getCurrentScope, hasInjectionContext, type WritableComputedRef } from 'vue';
import { type Bound, type Mounting, withoutWriteBacks } from '../binding/write-back.js';
import { useShowsInitial } from './follow.js';
import { givenPropsOf, runningComponent } from './internals.js';

/** Vue's own `v-model` writes only in an event. A child component may also do so in its `setup` or its hooks. */
function mountingOf(ownScope: unknown, readers: WeakSet<object>): Mounting {
  return {
    findScene() {
      const component = runningComponent();
      if (component) return `${component.uid} ${component.isMounted}`;
      return hasInjectionContext() && getCurrentScope();
    },
    isBinding(_, lastRead) {
      const [component, scope] = [runningComponent(), getCurrentScope()];
      const props = givenPropsOf(component);
      // Any other component may then be bound to it. In Vapor mode, one that is bound has read the ref itself.
      if (!props) return scope !== ownScope && (!!component || readers.has(scope!));
      const isBoundToIt = (name: string): boolean =>
        `onUpdate:${camelize(name)}` in props && Object.is(props[name], lastRead!.value);
      return !!lastRead && Object.keys(props).some(isBoundToIt);
    },
  };
}

/** A ref for `v-model` that ignores write-backs. `showsStandIn` need not know of hydration. */
export function boundRef<Value, Entered>(bound: Bound<Value, Entered>): WritableComputedRef<Value, Entered> {
  const showsInitial = useShowsInitial();
  const ref = computed(bound);
  const showsStandIn = (): boolean => showsInitial.value || bound.showsStandIn();
  /** The scopes in which the ref was read. */
  const readers = new WeakSet<object>();
  function read(): Value {
    const scope = getCurrentScope();
    if (scope) readers.add(scope);
    return ref.value;
  }
  const { get, set } = withoutWriteBacks(
    { ...bound, get: read, showsStandIn },
    mountingOf(getCurrentScope(), readers),
  );
  // A computed ref answers from its cache, and each read has to be seen. To Pinia, it must still be a computed ref.
  return Object.create(ref, { value: { get, set } }) as typeof ref;
}
