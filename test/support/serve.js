import { createServer } from 'vite';
import { sourceAliases } from '../../scripts/sources.js';

/** Serves the repository on loopback, with `krelay` resolved to its source. */
export async function serveSources() {
  const server = await createServer({
    configFile: false,
    logLevel: 'error',
    cacheDir: 'node_modules/.vite/pages',
    resolve: { alias: sourceAliases },
    optimizeDeps: { noDiscovery: true, include: ['chai', 'comlink', 'idb'] },
    // A WebSocket would keep a page out of the back/forward cache.
    server: { host: '127.0.0.1', port: 0, ws: false, watch: null, allowedHosts: ['insecure.test'] },
  });
  await server.listen();
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}
