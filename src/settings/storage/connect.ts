import { deferred } from '../../common/deferred.js';
import { KRelayError } from '../../common/errors/error.js';
import { nextTask } from '../../common/timer.js';
import type { Policy } from '../options.js';
import { FORMAT, upgrade } from './format.js';
import { damaged, demandStorage, openingFailed } from './storage-errors.js';

/**
 * Some Safaris never answer their first request, so it is made again. Several short waits also outlast a thread
 * that blocks, whose timer falls due before it has read the answer.
 */
const ATTEMPTS = 4;
const PATIENCE_MS = 2000;
const ABORTED_MS = 200;

/**
 * Chromium freezes a SharedWorker whose pages are all in the back/forward cache, and its connection then holds up every
 * deletion and upgrade. But it ends a cached page for a lock that somebody wants. Returns what gives the lock up.
 */
export function allowEviction(id: string): () => void {
  const released = deferred();
  if ('onconnect' in globalThis)
    navigator.locks?.request(id, { mode: 'shared' }, () => released.promise).catch(() => {});
  return released.resolve;
}

export function evictCachedWorkers(id: string): void {
  globalThis.navigator?.locks
    ?.request(id, { signal: AbortSignal.timeout(ABORTED_MS) }, () => {})
    .catch(() => {});
}

function requestConnection({ id, name, report }: Policy): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    let attempts = 0;
    let isSettled = false;
    let timer: number | undefined;

    function settle(): void {
      isSettled = true;
      clearTimeout(timer);
    }

    function fail(error: unknown): void {
      settle();
      reject(error);
    }

    function attempt(): void {
      if (++attempts > ATTEMPTS) {
        const message = `IndexedDB does not answer for the settings ${name}. Another tab may hold it, or a SharedWorker of a page in the back/forward cache. Close the tabs that show or have shown this site, or wait some minutes.`;
        return fail(new KRelayError('storage-unavailable', message));
      }
      if (attempts > 1) evictCachedWorkers(id);
      const request = indexedDB.open(id, FORMAT);
      let upgrading: IDBTransaction | undefined;
      request.onupgradeneeded = ({ oldVersion }) => {
        upgrading = request.transaction!;
        upgrade(upgrading, oldVersion, (cause) => report(damaged(name, 'An old record', cause)));
      };
      request.onerror = (event) => {
        // Firefox would also report it as an uncaught error.
        event.preventDefault();
        const error = upgrading?.error ?? request.error;
        // Chromium aborts an open while it clears the site's data.
        if (error?.name === 'AbortError' && attempts < ATTEMPTS) retryAfter(attempts * ABORTED_MS);
        else fail(error);
      };
      request.onsuccess = () => {
        if (isSettled) request.result.close();
        else resolve(request.result);
        settle();
      };
      retryAfter(PATIENCE_MS);
    }

    function retryAfter(delayMs: number): void {
      clearTimeout(timer);
      if (!isSettled) timer = setTimeout(attempt, delayMs);
    }

    attempt();
  });
}

export async function connect(policy: Policy): Promise<IDBDatabase> {
  try {
    demandStorage(policy);
    // Making a database needs this thread's help, and others wait meanwhile. The caller may be about to block.
    await new Promise<void>(nextTask);
    return await requestConnection(policy);
  } catch (cause) {
    throw openingFailed(policy, cause);
  }
}
