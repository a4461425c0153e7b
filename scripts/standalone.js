// Builds one file with all that a worker imports, Comlink included, for apps with no bundler.
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const root = fileURLToPath(new URL('..', import.meta.url));

await build({
  root,
  configFile: false,
  logLevel: 'error',
  build: {
    lib: { entry: 'scripts/standalone-entry.js', formats: ['es'], fileName: 'worker' },
    outDir: 'dist/standalone',
    target: 'es2022',
    minify: false,
    sourcemap: true,
  },
});
