import type { Plugin } from 'vite';

const VITE_HELPER = '\0vite/preload-helper.js';
const OWN_HELPER = '\0krelay/preload-helper.js';

const CODE = `
  import { __vitePreload as onPage } from ${JSON.stringify(VITE_HELPER)};
  export function __vitePreload(load, dependencies, importer) {
    return 'WorkerGlobalScope' in globalThis ? load() : onPage(load, dependencies, importer);
  }`;

/** In a page's build, Vite wraps each `import()` in a helper that uses `document` and `window`. A worker has to pass it by. */
export function preloadHelperPlugin(): Plugin {
  return {
    name: 'krelay:preload-helper',
    apply: 'build',
    enforce: 'pre',
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    resolveId: (source, importer) =>
      source === VITE_HELPER && importer !== OWN_HELPER ? OWN_HELPER : undefined,
    load: (id) => (id === OWN_HELPER ? CODE : undefined),
  };
}
