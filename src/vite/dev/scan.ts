import { readFile } from 'node:fs/promises';
import { dirname, extname, relative } from 'node:path';
import type { DepOptimizationOptions, Plugin, ResolveFn, Rollup } from 'vite';
import { isAppModule, mayStartWorker, workerPathsIn } from '../worker-starts.js';

const NAME = 'krelay:scan';

/** An import of each worker that has a file. The imports never run, but a bundler cannot tell that. */
type ImportsOf = (paths: string[], importer: string) => Promise<string>;

/** A file that does not parse is Vite's to report. */
const noWorkers = (): string[] => [];

function forRolldown(importsOf: ImportsOf): Rollup.Plugin {
  return {
    name: NAME,
    transform: {
      filter: { code: 'import.meta.url' },
      async handler(code, id, { moduleType }) {
        if (!isAppModule(id) || !mayStartWorker(code)) return undefined;
        const parse = async (): Promise<object> => this.parse(code, { lang: moduleType as 'ts' });
        return code + (await importsOf(await parse().then(workerPathsIn, noWorkers), id));
      },
    },
  };
}

interface Esbuild {
  esbuild: { transform(code: string, options: object): Promise<{ code: string }> };
  onResolve(
    options: { filter: RegExp },
    resolve: (module: { path: string; importer: string }) => unknown,
  ): void;
  onLoad(
    options: { filter: RegExp; namespace: string },
    load: (module: { path: string; suffix: string }) => unknown,
  ): void;
}

/** esbuild gives no syntax tree. But it puts this name only where `import.meta.url` is code, and no comment or text. */
const OWN_URL = '__krelayOwnUrl';
const WORKER_PATH = new RegExp(`new (?:Shared)?Worker\\(new URL\\(["'\`]([^"'\`]+)["'\`],${OWN_URL}`, 'g');
/** An import of this leads to the importer's own file, as Vite loads it. */
const ORIGINAL = 'krelay:original';

/** esbuild lets only one plugin load a file. So a module of this plugin stands in front of the one that Vite loads. */
function forEsbuild(importsOf: ImportsOf): object {
  function setup(build: Esbuild): void {
    build.onResolve({ filter: new RegExp(`^${ORIGINAL}$`) }, ({ importer }) => ({
      path: importer,
      suffix: '?original',
    }));
    build.onLoad({ filter: /\.m?[jt]sx?$/, namespace: 'file' }, async ({ path, suffix }) => {
      const source = !suffix && isAppModule(path) && (await readFile(path, 'utf8'));
      if (!source || !mayStartWorker(source)) return undefined;
      const loader = extname(path).replace(/^\.m?/, '').replace(/^js$/, 'jsx');
      const paths = await build.esbuild
        .transform(source, { loader, minifyWhitespace: true, define: { 'import.meta.url': OWN_URL } })
        .then(({ code }) => [...code.matchAll(WORKER_PATH)].map(([, workerPath]) => workerPath!), noWorkers);
      return { contents: `export * from '${ORIGINAL}'; export default 0; ${await importsOf(paths, path)}` };
    });
  }
  return { name: NAME, setup };
}

/**
 * Before it serves, Vite scans the app for libraries to bundle. That scan does not follow `new Worker`, and a library
 * that is found later makes Vite reload the page. This leads the scan into the workers.
 */
export function scanPlugin(): Plugin {
  let resolve: ResolveFn;

  const importsOf: ImportsOf = async (paths, importer) => {
    const files = await Promise.all(paths.map((path) => resolve(path, importer)));
    // The scan does not follow an absolute path.
    const sources = files.flatMap((file) => (file ? `./${relative(dirname(importer), file)}` : []));
    return sources
      .map((source) => `\n;if (globalThis.__krelayNever) import(${JSON.stringify(source)});`)
      .join('');
  };

  return {
    name: NAME,
    apply: 'serve',
    config() {
      // Vite 6 gives this hook no context.
      const hasRolldown = !!this?.meta?.rolldownVersion;
      const optimizeDeps = hasRolldown
        ? { rolldownOptions: { plugins: [forRolldown(importsOf)] } }
        : { esbuildOptions: { plugins: [forEsbuild(importsOf)] } };
      return { optimizeDeps: optimizeDeps as DepOptimizationOptions };
    },
    // As in a URL, a path that has no `./` is relative too.
    configResolved: (config) => void (resolve = config.createResolver({ preferRelative: true })),
  };
}
