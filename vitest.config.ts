import { svelte } from '@sveltejs/vite-plugin-svelte';
import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { chromiumOptions } from './scripts/browsers.js';
import { bundledWorkers } from './scripts/bundled-workers.js';
import { writeExamples } from './scripts/doc-examples.js';
import { sourceAliases } from './scripts/sources.js';

writeExamples();

// These start servers and browsers of their own, so their files take turns.
const heavy = { testTimeout: 180_000, hookTimeout: 600_000, fileParallelism: false };

const unit = {
  extends: true,
  test: {
    name: 'unit',
    include: [
      'test/unit/*.test.{js,jsx}',
      'test/.examples/*/*.test.ts',
      'test/.examples/testing/ThemeButton.test.jsx',
      'demo/**/*.test.{js,jsx}',
    ],
    maxWorkers: '100%',
  },
};

/** For `npm run test:watch`: no browser, and few runs of each property test. */
const watched = {
  extends: true,
  test: { ...unit.test, pool: 'threads', env: { KRELAY_FEW_RUNS: 'yes' } },
};

/** The tests of one folder, in Chromium. */
const inBrowser = (name: string, groupOrder: number): object => ({
  extends: true,
  test: {
    name,
    include: [`test/${name}/**/*.test.{js,jsx}`],
    sequence: { groupOrder },
    browser: {
      enabled: true,
      headless: true,
      fileParallelism: false,
      screenshotFailures: false,
      provider: playwright({
        launchOptions: chromiumOptions(
          '--use-fake-device-for-media-stream',
          '--use-fake-ui-for-media-stream',
        ),
      }),
      instances: [{ browser: 'chromium' }],
    },
  },
});

export default defineConfig(({ mode }) => ({
  plugins: [svelte({ configFile: false }), bundledWorkers()],
  oxc: { target: 'es2022' },
  define: {
    __VUE_OPTIONS_API__: true,
    __VUE_PROD_DEVTOOLS__: false,
    __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: false,
  },
  resolve: { alias: sourceAliases },
  // Found late, a dependency would make Vite reload the page in the middle of a test.
  optimizeDeps: {
    include: [
      ...['chai', 'comlink', 'fast-check', 'idb', 'vue', 'vue-router', 'sonner', 'react-router'],
      ...[
        'react',
        'react/jsx-dev-runtime',
        'react-dom',
        'react-dom/client',
        'react-dom/server',
        'vue/server-renderer',
        'zustand/vanilla',
      ],
      ...['@preact/signals-core', '@reduxjs/toolkit', 'jotai/vanilla', 'mobx', 'nanostores', 'pinia', 'rxjs'],
      ...['valtio/vanilla', 'xstate', 'svelte/internal/client', '@testing-library/react', 'react-redux'],
      ...['@reduxjs/toolkit/query', 'redux-persist'],
    ],
  },
  test: {
    testTimeout: 60_000,
    expect: { poll: { timeout: 10_000, interval: 10 } },
    restoreMocks: true,
    projects:
      mode === 'watch'
        ? [watched]
        : [
            unit,
            inBrowser('browser', 1),
            inBrowser('slow-browser', 2),
            {
              test: {
                name: 'system',
                include: ['test/system/*.test.js'],
                // Beside the browser tests, as both mostly wait.
                sequence: { groupOrder: 1 },
                ...heavy,
              },
            },
            {
              test: {
                name: 'slow',
                include: ['test/slow/*.test.js'],
                sequence: { groupOrder: 2 },
                ...heavy,
              },
            },
            {
              test: {
                name: 'engines',
                include: ['test/engines/*.test.js'],
                sequence: { groupOrder: 3 },
                ...heavy,
              },
            },
            {
              test: {
                name: 'toolchains',
                include: ['test/toolchains/*.test.js'],
                globalSetup: 'test/toolchains/pack.js',
                sequence: { groupOrder: 4 },
                ...heavy,
                testTimeout: 600_000,
              },
            },
          ],
  },
}));
