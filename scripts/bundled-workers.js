// Hundreds of tests start one of these workers. From their sources, each start would load over a hundred modules.
import { build } from 'vite';
import { sourceAliases } from './sources.js';

const WORKERS = /^\/test\/support\/(bills|careless|ledger|models|puppet|stores)\.worker\.js/;

async function bundle(path) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: sourceAliases },
    // Stores check more in development.
    define: { 'process.env.NODE_ENV': '"development"' },
    build: { write: false, minify: false, target: 'es2022', lib: { entry: `.${path}`, formats: ['es'] } },
  });
  return output[0].code;
}

/** A Vite plugin that serves each of them as one file, which it builds once. */
export function bundledWorkers() {
  const bundles = new Map();

  function serve({ url }, response, next) {
    const [path] = url.match(WORKERS) ?? [];
    if (!path) return next();
    if (!bundles.has(path)) bundles.set(path, bundle(path));
    bundles.get(path).then((code) => response.setHeader('content-type', 'text/javascript').end(code), next);
  }
  return { name: 'bundled-workers', configureServer: ({ middlewares }) => void middlewares.use(serve) };
}
