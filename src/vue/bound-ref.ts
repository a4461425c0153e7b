import {
  camelize,
  computed,
  getCurrentScope,
  hasInjectionContext,
  version,
  type WritableComputedRef,
} from 'vue';
import { type Bound, type Mounting, withoutWriteBacks } from '../hooks/write-back.js';
import { useShowsInitial } from './follow.js';
import { givenPropsOf, runningComponent } from './internals.js';

/** In Vapor mode, a running component is known only by its scope. */
const mayBeVapor = (): boolean => !version.startsWith('3.5.');

/** Vue's own `v-model` writes only in an event. A child component may also do so in its `setup` or its hooks. */
function mountingOf(ownScope: unknown): Mounting {
  return {
    findScene() {
      const component = runningComponent();
      if (component) return `${component.uid} ${component.isMounted}`;
      return mayBeVapor() && hasInjectionContext() && getCurrentScope();
    },
    isBinding(_, lastRead) {
      const props = givenPropsOf(runningComponent());
      // Any other component that writes as it mounts may then be bound to it.
      if (!props) return !!lastRead && getCurrentScope() !== ownScope;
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
  const mounting = mountingOf(getCurrentScope());
  const { get, set } = withoutWriteBacks({ ...bound, get: () => ref.value, showsStandIn }, mounting);
  // A computed ref answers from its cache, and each read has to be seen. To Pinia, it must still be a computed ref.
  return Object.create(ref, { value: { get, set } }) as typeof ref;
}
