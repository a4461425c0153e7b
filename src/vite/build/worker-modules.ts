// What the build's graph of modules says about a worker.
import { isAbsolute } from 'node:path';
import type { Rollup } from 'vite';
import { isAppModule } from '../worker-starts.js';

const MODELS_ENTRY = 'krelay/model/worker';
const ENTRIES = [MODELS_ENTRY, 'krelay/worker'];
const STYLESHEET = /\.(css|less|sass|scss|styl|stylus|pcss|postcss|sss)($|\?)/;

const importsOf = (module: Rollup.ModuleInfo | null): string[] => [
  ...(module?.importedIds ?? []),
  ...(module?.dynamicallyImportedIds ?? []),
];

async function resolveAll(
  context: Rollup.PluginContext,
  sources: string[],
  importer: string,
): Promise<string[]> {
  const resolved = await Promise.all(sources.map((source) => context.resolve(source, importer)));
  return resolved.flatMap((each) => (each && !each.external ? each.id : []));
}

/** Whether the app's own files in a worker import KRelay. Modules that are `busy` wait for this answer, and are skipped. */
export async function usesKRelay(
  context: Rollup.PluginContext,
  file: string,
  busy: Set<string>,
): Promise<boolean> {
  const ids = new Set([file]);
  // The set grows during the loop.
  for (const id of ids) {
    if (busy.has(id)) continue;
    const imports = importsOf(await context.load({ id, resolveDependencies: true }));
    const entries = await resolveAll(context, ENTRIES, id);
    if (imports.some((each) => entries.includes(each))) return true;
    for (const each of imports) if (isAppModule(each) && isAbsolute(each)) ids.add(each);
  }
  return false;
}

/**
 * The modules that have to run before any other. A chunk that is shared with the page would otherwise run ahead of
 * them. They are the watch of `krelay/model/worker`, and the polyfills: the leading imports that import no names.
 */
export async function findFirstModules(context: Rollup.PluginContext, file: string): Promise<string[]> {
  const { code } = await context.load({ id: file });
  const imports = context.parse(code ?? '').body.filter((node) => node.type === 'ImportDeclaration');
  const sources = imports.some(({ source }) => source.value === MODELS_ENTRY) ? [MODELS_ENTRY] : [];
  for (const { source, specifiers } of imports) {
    const name = String(source.value);
    if (/^krelay(\/|$)/.test(name) || STYLESHEET.test(name)) continue;
    if (specifiers.length) break;
    sources.push(name);
  }
  return resolveAll(context, sources, file);
}

/** All that a worker imports, at its start or later. */
export function modulesOf(context: Rollup.PluginContext, file: string): Set<string> {
  const ids = new Set([file]);
  // The set grows during the loop.
  for (const id of ids) for (const each of importsOf(context.getModuleInfo(id))) ids.add(each);
  return ids;
}
