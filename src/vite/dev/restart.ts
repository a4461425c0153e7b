import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { EnvironmentModuleNode, Plugin, ResolvedConfig } from 'vite';
import { findWorkerStarts, replaceStarts, starterName } from '../worker-starts.js';

/** With this query, a worker's file stands for the module that starts it on the page. */
const STARTER = '?krelay-starter';
/** That module imports this one, so that even a tab that opens later finds the time of the last edit in its address. */
const VERSION = '?krelay-version';
/** Under this query, Vite serves the file to the worker itself. */
const ENTRY = '?worker_file&type=module';

const quote = JSON.stringify;

function browserFile(name: string): string {
  return fileURLToPath(new URL(`../browser/${name}${extname(import.meta.url)}`, import.meta.url));
}

/** The import that never runs makes this module an importer of the worker's files, so Vite updates it at each edit of one. */
function versionModule(source: string, startedAt: number): string {
  return `
    import { hotWorker } from ${quote(browserFile('hot-worker'))};
    import url from ${quote(`${source}?worker&url`)};
    export const start = hotWorker(url, import.meta.url, ${startedAt});
    export const neverCalled = () => import(${quote(source + ENTRY)});`;
}

function load(id: string, startedAt: number): string | undefined {
  const sourceWithout = (query: string): string => `./${basename(id, query)}`;
  if (id.endsWith(STARTER)) return `export { start } from ${quote(sourceWithout(STARTER) + VERSION)};`;
  return id.endsWith(VERSION) ? versionModule(sourceWithout(VERSION), startedAt) : undefined;
}

/** The entries of the workers that run these modules, or that start a worker which does. */
function workersAbove(modules: EnvironmentModuleNode[]): EnvironmentModuleNode[] {
  const above = new Set(modules);
  // The set grows during the loop.
  for (const { importers } of above) for (const importer of importers) above.add(importer);
  return [...above].filter(({ id }) => id?.endsWith(ENTRY));
}

/** Test runners turn hot updates off. In its bundled mode, Vite builds each worker apart, and reloads the page for it. */
function hasHotModules({ server, experimental }: ResolvedConfig): boolean {
  return server.hmr !== false && !experimental.bundledDev;
}

/** Ends an update of a worker's files at the module that starts the worker. That module does not run again. */
export function restartPlugin(): Plugin {
  const sharedWorkers = new Set<string>();
  let isActive = false;
  /** The first version of each worker. A SharedWorker of an earlier run of the server may still be alive. */
  let startedAt = 0;
  return {
    name: 'krelay:restart',
    apply: 'serve',
    configResolved(config) {
      isActive = hasHotModules(config);
      startedAt = Date.now();
    },
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    load: { order: 'pre', handler: (id) => load(id, startedAt) },
    // The update of an inner worker would end in the worker that has started it, which no page would hear of.
    hotUpdate: ({ modules }) => (isActive ? [...new Set([...modules, ...workersAbove(modules)])] : undefined),
    async transform(code, id) {
      if (!isActive) return undefined;
      const starts = await findWorkerStarts(this, code, id);
      const declarations = starts.map(({ file, kind }, index) => {
        if (kind === 'SharedWorker') sharedWorkers.add(file + ENTRY);
        const starter = quote(file + STARTER);
        return `import { start as ${starterName(index)} } from ${starter}; import.meta.hot?.accept(${starter}, () => {});`;
      });
      if (sharedWorkers.has(id)) declarations.push(`import ${quote(browserFile('succession'))};`);
      return declarations.length ? replaceStarts(code, starts, declarations) : undefined;
    },
  };
}
