import { posix } from 'node:path';
import type { Plugin, ResolvedBuildOptions, ResolvedConfig, Rollup } from 'vite';
import { findWorkerStarts, replaceStarts, starterName, type WorkerStart } from '../worker-starts.js';
import { chunksIn, entryOf } from './chunks.js';
import { refusePageCode } from './page-code.js';
import { preloadLinks } from './preload-links.js';
import { findFirstModules, usesKRelay } from './worker-modules.js';

/** Only a build of several ES modules has chunks that a worker can load. An import map does not apply in a worker. */
function canShare({ lib, chunkImportMap, rollupOptions }: ResolvedBuildOptions): boolean {
  const isSplit = ({ format = 'es', inlineDynamicImports, codeSplitting }: Rollup.OutputOptions): boolean =>
    ['es', 'esm', 'module'].includes(format) && !inlineDynamicImports && codeSplitting !== false;
  return !lib && !chunkImportMap && [rollupOptions.output ?? {}].flat().every(isSplit);
}

/** Makes each of KRelay's workers an entry of the page's own build. */
export function sharingPlugin(): Plugin {
  /** For the file of each worker, the modules that it runs first. */
  const workers = new Map<string, string[]>();
  /** The modules whose workers are being looked at. */
  const busy = new Set<string>();
  let config: ResolvedConfig;

  /** Returns the declaration of its starter. */
  async function emitWorker(
    context: Rollup.PluginContext,
    { file }: WorkerStart,
    index: number,
  ): Promise<string> {
    if (!busy.has(file)) workers.set(file, await findFirstModules(context, file));
    for (const id of workers.get(file) ?? [])
      context.emitFile({ type: 'chunk', id, preserveSignature: false });
    // With this signature, no other chunk imports the entry. WebKit would then run it a second time.
    const reference = context.emitFile({ type: 'chunk', id: file, preserveSignature: 'strict' });
    return `function ${starterName(index)}(Class, options) { return new Class(import.meta.ROLLUP_FILE_URL_${reference}, options); }`;
  }

  return {
    name: 'krelay:sharing',
    apply: 'build',
    applyToEnvironment: (environment) =>
      environment.config.consumer === 'client' && canShare(environment.config.build),
    configResolved: (resolved) => void (config = resolved),

    async transform(code, id) {
      const found = await findWorkerStarts(this, code, id);
      if (!found.length) return undefined;
      busy.add(id);
      try {
        const [starts, declarations]: [WorkerStart[], string[]] = [[], []];
        for (const start of found) {
          if (!workers.has(start.file) && !(await usesKRelay(this, start.file, busy))) continue;
          declarations.push(await emitWorker(this, start, starts.length));
          starts.push(start);
        }
        return starts.length ? replaceStarts(code, starts, declarations) : undefined;
      } finally {
        busy.delete(id);
      }
    },

    renderChunk(code, { facadeModuleId, fileName }, _, { chunks }) {
      const first = workers.get(facadeModuleId ?? '') ?? [];
      const imports = first
        .flatMap((id) => Object.values(chunks).filter(({ moduleIds }) => moduleIds.includes(id)))
        .filter((chunk) => chunk.fileName !== fileName)
        .map((chunk) => `import "./${posix.relative(posix.dirname(fileName), chunk.fileName)}";`);
      // The first line has only imports, so the source map stays true.
      return imports.length ? { code: imports.join('') + code, map: null } : undefined;
    },

    generateBundle(_, bundle) {
      const chunks = chunksIn(bundle);
      for (const [file, first] of workers) {
        const entry = entryOf(bundle, file);
        if (entry) refusePageCode(this, bundle, entry, file);
        // A framework that reads Vite's manifest takes each entry for a script of the page.
        for (const chunk of chunks)
          if ([file, ...first].includes(chunk.facadeModuleId ?? '')) chunk.isEntry = false;
      }
    },

    transformIndexHtml: {
      order: 'post',
      handler: (_, page) => preloadLinks(page, [...workers.keys()], config),
    },
  };
}
