import * as React from 'react';

/** A layout effect. React 18 warns of one on a server, so there it is a passive one: neither kind runs. */
export function useCommitEffect(effect: React.EffectCallback, dependencies?: React.DependencyList): void {
  const useEffect = typeof document === 'undefined' ? React.useEffect : React.useLayoutEffect;
  useEffect(effect, dependencies);
}
