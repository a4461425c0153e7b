import { createServer } from 'vite';
import { bundledWorkers } from '../../scripts/bundled-workers.js';
import { sourceAliases } from '../../scripts/sources.js';

/** `/moved/path` redirects to `/path`. */
function redirect({ url }, response, next) {
  if (url.startsWith('/moved/')) response.writeHead(302, { location: url.slice('/moved'.length) }).end();
  else next();
}

/** Serves the repository on loopback, with `krelay` resolved to its source. */
export async function serveSources() {
  const server = await createServer({
    configFile: false,
    logLevel: 'error',
    cacheDir: 'node_modules/.vite/pages',
    plugins: [
      { name: 'redirect', configureServer: ({ middlewares }) => void middlewares.use(redirect) },
      bundledWorkers(),
    ],
    resolve: { alias: sourceAliases },
    optimizeDeps: {
      noDiscovery: true,
      include: ['chai', 'comlink', 'idb', 'mobx', 'vue', 'zustand/vanilla'],
    },
    // A WebSocket would keep a page out of the back/forward cache.
    server: { host: '127.0.0.1', port: 0, ws: false, watch: null, allowedHosts: ['insecure.test'] },
  });
  await server.listen();
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}
