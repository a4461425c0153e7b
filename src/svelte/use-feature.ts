import { onMount } from 'svelte';
import { type Feature, type Implementation, KRelay, type Relay } from '../page/index.js';

/**
 * Handles a feature's commands while the component is mounted. Call it at the top of the component's script.
 *
 * @example
 * useFeature(Toast, { show: (message) => messages.push(message) });
 */
export function useFeature<T>(
  feature: Feature<T>,
  impl: NoInfer<Implementation<T>>,
  { relay = KRelay }: { relay?: Relay } = {},
): void {
  onMount(() => relay.register(feature, impl).dispose);
}
