import * as React from 'react';
import { findMethod } from '../common/contract/method-lookup.js';
import { type Feature, type Implementation, KRelay, type Relay } from '../page/index.js';
import { useCommitEffect } from './use-commit-effect.js';

/** An implementation whose methods are those of `latest.current` at the moment of each command. */
function following(latest: { current: object }): object {
  return new Proxy({}, { get: (_, name) => findMethod(latest.current, String(name))?.bind(latest.current) });
}

/**
 * Handles a feature's commands while the component is mounted and shown. Each command goes to the `impl` of the
 * latest render, so it needs no memoizing. Several commands may run between two renders, so set state with an
 * updater function.
 *
 * @example
 * useFeature(Toast, { show: (message) => setMessages((messages) => [...messages, message]) });
 */
export function useFeature<T>(
  feature: Feature<T>,
  impl: NoInfer<Implementation<T>>,
  { relay = KRelay }: { relay?: Relay } = {},
): void {
  const latest = React.useRef<object>(impl);
  React.useInsertionEffect(() => {
    latest.current = impl;
  });
  // A layout effect, so that a remount falls within one task, and so that Suspense undoes it while it hides the
  // component.
  useCommitEffect(() => relay.register<unknown>(feature, following(latest)).dispose, [relay, feature.name]);
}
