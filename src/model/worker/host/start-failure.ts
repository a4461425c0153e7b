// An uncaught error tells nothing of where it came from. The worker's module may have failed, or only a
// timer or a promise beside it.
import { isWebKit } from '../../../common/webkit.js';

/** A module worker refuses to import any script. A classic worker refuses only this URL, and fetches nothing. */
function isModuleWorker(): boolean {
  try {
    importScripts('https://');
    return false;
  } catch (refusal) {
    return /module/i.test(String(refusal));
  }
}

// A template, as Vite would wrap any other expression in a helper that brings its client along.
const load = (url: string): Promise<unknown> => import(/* @vite-ignore */ /* webpackIgnore: true */ `${url}`);

/**
 * After a redirect, the browser knows the worker's module by its first address, and would take `href` for another. To
 * find out, this function asks for an export that does not exist. Such an import runs nothing, and fetches only a module that is not known.
 */
async function isKnownModule(href: string): Promise<boolean> {
  const fetched: PerformanceEntry[] = [];
  const observer = new PerformanceObserver((list) => fetched.push(...list.getEntries()));
  observer.observe({ type: 'resource' });
  const probe = `import { noSuchExport } from ${JSON.stringify(href)}`;
  await load(`data:text/javascript,${encodeURIComponent(probe)}`).catch(() => {});
  fetched.push(...observer.takeRecords());
  observer.disconnect();
  return fetched.every(({ name }) => name !== href);
}

let isImportSafe: Promise<boolean> | undefined;

/**
 * Whether `cause` is what the worker's module has thrown, or nothing if there is no way to tell. Importing a module
 * again runs nothing, and settles as its first run did.
 */
export async function hasModuleThrown(cause: unknown): Promise<boolean | undefined> {
  // WebKit would run the worker's module a second time.
  if (!isModuleWorker() || isWebKit()) return undefined;
  try {
    if (!(await (isImportSafe ??= isKnownModule(location.href)))) return undefined;
    await load(location.href);
    return false;
  } catch (thrown) {
    return thrown === cause || undefined;
  }
}
