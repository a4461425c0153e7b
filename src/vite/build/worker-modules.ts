// What the build's graph of modules says about a worker.
import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { Rollup } from 'vite';
import { isAppModule } from '../worker-starts.js';

/** A worker that imports one of these is KRelay's. */
export const WORKER_ENTRIES = ['krelay/model/worker', 'krelay/worker'];

/** Rolldown does not say which modules are external, and fails if one is loaded. But those are no files. */
const isFile = (id: string): boolean => isAbsolute(id) && existsSync(id.replace(/\?.*/, ''));

async function importsOf(context: Rollup.PluginContext, id: string): Promise<string[]> {
  const { importedIds, dynamicallyImportedIds } = await context.load({ id, resolveDependencies: true });
  return [...importedIds, ...dynamicallyImportedIds];
}

/**
 * Whether the app's own files in a worker import KRelay, and nothing that is external to the page's build. Modules that
 * are `busy` wait for this answer, and are skipped.
 */
export async function isShareable(
  context: Rollup.PluginContext,
  file: string,
  busy: Set<string>,
): Promise<boolean> {
  const entries = await Promise.all(WORKER_ENTRIES.map((source) => context.resolve(source, file)));
  const ids = new Set([file]);
  let usesKRelay = false;
  // The set grows during the loop.
  for (const id of ids) {
    if (busy.has(id)) continue;
    for (const imported of await importsOf(context, id)) {
      if (entries.some((entry) => entry?.id === imported)) usesKRelay = true;
      else if (ids.has(imported) || !isAppModule(imported)) continue;
      else if (isFile(imported)) ids.add(imported);
      else return false;
    }
  }
  return usesKRelay;
}
