import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import type { DepOptimizationOptions, Plugin } from 'vite';
import { isAppModule, WORKER_URL } from '../worker-starts.js';

const NAME = 'krelay:scan';

/** The code with an import of each worker that it starts. The import never runs, but a bundler cannot tell that. */
function withWorkerImports(code: string, file: string): string | undefined {
  const sources = [...code.matchAll(WORKER_URL)].flatMap(([, , path = '']) => {
    if (existsSync(join(dirname(file), path))) return `./${path}`;
    return path.includes('${') ? [] : path;
  });
  if (!sources.length) return undefined;
  return [
    code,
    ...sources.map((source) => `;if (globalThis.__krelayNever) import(${JSON.stringify(source)});`),
  ].join('\n');
}

const forRolldown = {
  name: NAME,
  transform: {
    filter: { code: 'import.meta.url' },
    handler: (code: string, id: string) => (isAppModule(id) ? withWorkerImports(code, id) : undefined),
  },
};

interface Esbuild {
  onLoad(options: { filter: RegExp; namespace: string }, load: (module: { path: string }) => unknown): void;
}

const forEsbuild = {
  name: NAME,
  setup(build: Esbuild): void {
    build.onLoad({ filter: /\.m?[jt]sx?$/, namespace: 'file' }, async ({ path }) => {
      const contents = isAppModule(path) && withWorkerImports(await readFile(path, 'utf8'), path);
      return contents ? { contents, loader: extname(path).replace(/^\.m?/, '') } : undefined;
    });
  },
};

/**
 * Before it serves, Vite scans the app for libraries to bundle. That scan does not follow `new Worker`, and a library
 * that is found later makes Vite reload the page. This leads the scan into the workers.
 */
export function scanPlugin(): Plugin {
  return {
    name: NAME,
    apply: 'serve',
    config() {
      // Vite 6 gives this hook no context.
      const hasRolldown = !!this?.meta?.rolldownVersion;
      const optimizeDeps = hasRolldown
        ? { rolldownOptions: { plugins: [forRolldown] } }
        : { esbuildOptions: { plugins: [forEsbuild] } };
      return { optimizeDeps: optimizeDeps as DepOptimizationOptions };
    },
  };
}
