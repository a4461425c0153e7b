import { defineConfig } from 'vite';

// The demo. It imports `krelay` by name, and so gets the built package, as a user would.
export default defineConfig({
  root: 'demo',
  base: './',
  worker: { format: 'es' },
  // Found late, these would make Vite reload the page while the worker starts.
  optimizeDeps: { include: ['comlink', 'client-zip', 'zustand/vanilla'] },
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
});
