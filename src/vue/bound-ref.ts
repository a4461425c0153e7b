import { camelize, computed, getCurrentInstance, type WritableComputedRef } from 'vue';
import { type Bound, type Mounting, withoutWriteBacks } from '../binding/write-back.js';
import { useShowsInitial } from './follow.js';

/** Vue's own `v-model` writes only in an event. A child component may also do so in its `setup` or its hooks. */
const MOUNTING: Mounting = {
  findScene() {
    const instance = getCurrentInstance();
    return instance && `${instance.uid} ${instance.isMounted}`;
  },
  isBinding(_, lastRead) {
    const props = getCurrentInstance()!.vnode.props ?? {};
    const isBoundToIt = (name: string): boolean =>
      `onUpdate:${camelize(name)}` in props && Object.is(props[name], lastRead!.value);
    return !!lastRead && Object.keys(props).some(isBoundToIt);
  },
};

/** A ref for `v-model` that ignores write-backs. `showsStandIn` need not know of hydration. */
export function boundRef<Value, Entered>(bound: Bound<Value, Entered>): WritableComputedRef<Value, Entered> {
  const showsInitial = useShowsInitial();
  const ref = computed(bound);
  const showsStandIn = (): boolean => showsInitial.value || bound.showsStandIn();
  const { get, set } = withoutWriteBacks({ ...bound, get: () => ref.value, showsStandIn }, MOUNTING);
  // A computed ref answers from its cache, and each read has to be seen. To Pinia, it must still be a computed ref.
  return Object.create(ref, { value: { get, set } }) as typeof ref;
}
