import type { Cancel } from '../clock.js';

/** Listens to this tab's own events, until the returned function is called. */
export function watchTab(listeners: Partial<Record<'focus' | 'pagehide' | 'pageshow', () => void>>): Cancel {
  const entries = Object.entries(listeners);
  for (const [type, listener] of entries) globalThis.addEventListener?.(type, listener);
  return () => {
    for (const [type, listener] of entries) globalThis.removeEventListener?.(type, listener);
  };
}
