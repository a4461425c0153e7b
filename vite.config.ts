import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { type Connect, defineConfig, type Plugin } from 'vite';
import { sourceAliases } from './scripts/sources.js';
import { krelay } from './src/vite/index.ts';

const toTracker: Connect.NextHandleFunction = (request, _, next) => {
  if (/^\/issues\b/.test(request.url ?? '')) request.url = '/tracker/index.html';
  next();
};

/** Answers each of the issue tracker's routes with its page. */
const trackerRoutes: Plugin = {
  name: 'tracker-routes',
  configureServer: (server) => void server.middlewares.use(toTracker),
  configurePreviewServer: (server) => void server.middlewares.use(toTracker),
};

const pages = ['index.html', 'tracker/index.html'].map((page) =>
  fileURLToPath(new URL(`demo/${page}`, import.meta.url)),
);

// The demos import `krelay` by name. The dev server gives them its source, and a build the built package.
export default defineConfig(({ command }) => ({
  root: 'demo',
  plugins: [react(), krelay(), trackerRoutes],
  resolve: { alias: command === 'serve' ? sourceAliases : [] },
  build: { rolldownOptions: { input: pages } },
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
}));
