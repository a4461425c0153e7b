// An uncaught error tells nothing of where it came from. It may be the worker's module that has failed, or only a
// timer or a promise beside it.
import { isWebKit } from '../../common/webkit.js';

/** A module worker refuses to import any script. A classic worker refuses only this URL, and fetches nothing. */
function isModuleWorker(): boolean {
  try {
    importScripts('https://');
    return false;
  } catch (refusal) {
    return /module/i.test(String(refusal));
  }
}

/**
 * Whether `cause` is what the worker's module has thrown, or nothing if there is no way to tell. Importing a module
 * again runs nothing, and settles as its first run did.
 */
export async function hasModuleThrown(cause: unknown): Promise<boolean | undefined> {
  // WebKit would run the worker's module a second time.
  if (!isModuleWorker() || isWebKit()) return undefined;
  const { href } = location;
  try {
    // A template, as Vite would wrap any other expression in a helper that brings its client along.
    await import(/* @vite-ignore */ /* webpackIgnore: true */ `${href}`);
    return false;
  } catch (thrown) {
    return thrown === cause || undefined;
  }
}
