// A port has no close event, but a Web Lock is freed when its holder dies. So one thread holds a lock, and the
// other waits for it. Outside a secure context there are no locks, and a death goes unnoticed.
import { deferred } from '../deferred.js';
import { randomId } from '../random-id.js';

const findLocks = (): NonNullable<typeof navigator>['locks'] =>
  typeof navigator === 'undefined' ? undefined : navigator.locks;

/** Holds a new lock until the returned function is called. `onHeld` gets its name, or nothing if there is no lock to be had. */
export function holdLock(onHeld: (name: string | undefined) => void): () => void {
  const name = `krelay ${randomId()}`;
  const released = deferred();
  const locks = findLocks();
  if (!locks) onHeld(undefined);
  locks
    ?.request(name, {}, () => {
      onHeld(name);
      return released.promise;
    })
    .catch((cause: unknown) => {
      console.warn('[krelay] The other thread will not notice if this one dies.', cause);
      onHeld(undefined);
    });
  return released.resolve;
}

/**
 * Calls `onFreed` when another thread's lock comes free, unless the returned function is called first.
 *
 * Each origin has its own locks. So one that is free from the start is either a dead thread's or another origin's,
 * and `sameOrigin` decides which.
 */
export function watchLock(name: string, sameOrigin: boolean, onFreed: () => void): () => void {
  const controller = new AbortController();
  let watching = true;

  async function watch(): Promise<void> {
    const locks = findLocks();
    if (!locks) return;
    // Shared, or one watcher would take another for the holder, and the end of its look for a death.
    const mode = 'shared';
    const isFree = await locks.request(name, { mode, ifAvailable: true }, (lock) => lock !== null);
    if (isFree && !sameOrigin) return;
    await locks.request(name, { mode, signal: controller.signal }, () => {});
    if (watching) onFreed();
  }

  watch().catch((cause: unknown) => {
    if (watching) console.warn('[krelay] This thread will not notice if the other one dies.', cause);
  });
  return () => {
    watching = false;
    controller.abort();
  };
}
