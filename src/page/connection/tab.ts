import type { Cancel } from '../clock.js';

interface TabListener {
  onFocus(): void;
  /** The tab is closing, or entering the back/forward cache. */
  onLeave(): void;
  /** The tab is shown, and may have returned from the cache. The app's own listeners hear of it later. */
  onShow(): void;
}

/** Listens to this tab's own events, until the returned function is called. */
export function watchTab({ onFocus, onLeave, onShow }: TabListener): Cancel {
  const onVisibilityChange = (): void => {
    if (document.visibilityState === 'visible') onShow();
  };
  const listeners: [type: string, listener: () => void, capture: boolean][] = [
    ['focus', onFocus, false],
    ['pagehide', onLeave, false],
    ['pageshow', onShow, true],
    ['visibilitychange', onVisibilityChange, true],
  ];
  for (const listener of listeners) globalThis.addEventListener?.(...listener);
  return () => {
    for (const listener of listeners) globalThis.removeEventListener?.(...listener);
  };
}
