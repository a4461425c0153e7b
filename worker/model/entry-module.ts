import { isWebKit } from '../../src/common/checks/webkit.js';

function isModuleWorker(): boolean {
  try {
    importScripts();
    return false;
  } catch {
    return true;
  }
}

const importEntry = (): Promise<unknown> =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ self.location.href);

/**
 * WebKit fires no event when a worker's module throws, if it has a top-level `await`. Importing that module again
 * runs nothing, and rejects with what it threw.
 */
export function watchEntryModule(onFailure: (cause: unknown) => void): void {
  if (!isWebKit() || !isModuleWorker()) return;
  void importEntry().catch(async (error: unknown) => {
    // An import that a compiler has broken fails each time, with a new error. One that works does not.
    const isModulesOwn = await importEntry().then(
      () => true,
      (again: unknown) => again === error,
    );
    if (isModulesOwn) onFailure(error);
  });
}
