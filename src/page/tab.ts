import type { Cancel } from './host.js';

/** Listens to this tab's own events, until the returned function is called. */
export function watchTab(listeners: Record<'focus' | 'pagehide' | 'pageshow', () => void>): Cancel {
  const controller = new AbortController();
  for (const [type, listener] of Object.entries(listeners)) {
    globalThis.addEventListener?.(type, listener, { signal: controller.signal });
  }
  return () => controller.abort();
}

/**
 * Holds a Web Lock until the returned function is called, or the tab dies: the only sign of a crash that a
 * SharedWorker can get. Where there are no locks, `pagehide` alone has to do.
 */
export function holdLock(name: string, onHeld: () => void, onFailure: (cause: unknown) => void): Cancel {
  let release!: Cancel;
  const released = new Promise<void>((resolve) => (release = resolve));
  globalThis.navigator?.locks?.request(name, () => (onHeld(), released)).catch(onFailure);
  return release;
}
