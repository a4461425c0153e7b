import { onActivated, onBeforeUnmount, onDeactivated, onMounted } from 'vue';
import { type Feature, type Implementation, KRelay, type Registration, type Relay } from '../page/index.js';
import { isPutAway, runningComponent } from './internals.js';

/**
 * Handles a feature's commands while the component is mounted, and not put away by `KeepAlive`. Call it in `setup`.
 *
 * @example
 * useFeature(Toast, { show: (message) => messages.value.push(message) });
 */
export function useFeature<T>(
  feature: Feature<T>,
  impl: NoInfer<Implementation<T>>,
  { relay = KRelay }: { relay?: Relay } = {},
): void {
  const component = runningComponent();
  let registration: Registration | undefined;

  // Under KeepAlive, a first mount is also an activation. A component may also mount inside a page that is put away.
  function start(): void {
    if (!isPutAway(component)) registration ??= relay.register(feature, impl);
  }

  function stop(): void {
    registration?.dispose();
    registration = undefined;
  }

  onMounted(start);
  onActivated(start);
  onDeactivated(stop);
  onBeforeUnmount(stop);
}
