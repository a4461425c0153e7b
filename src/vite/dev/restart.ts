import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';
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
function versionModule(source: string): string {
  return `
    import { hotWorker } from ${quote(browserFile('hot-worker'))};
    import url from ${quote(`${source}?worker&url`)};
    export const start = hotWorker(url, import.meta.url);
    export const neverCalled = () => import(${quote(source + ENTRY)});`;
}

function load(id: string): string | undefined {
  const sourceWithout = (query: string): string => `./${basename(id, query)}`;
  if (id.endsWith(STARTER)) return `export { start } from ${quote(sourceWithout(STARTER) + VERSION)};`;
  return id.endsWith(VERSION) ? versionModule(sourceWithout(VERSION)) : undefined;
}

/** Ends an update of a worker's files at the module that starts the worker. That module does not run again. */
export function restartPlugin(): Plugin {
  const sharedWorkers = new Set<string>();
  return {
    name: 'krelay:restart',
    apply: 'serve',
    // Test runners turn hot updates off.
    applyToEnvironment: ({ config }) => config.consumer === 'client' && config.server.hmr !== false,
    load: { order: 'pre', handler: load },
    async transform(code, id) {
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
