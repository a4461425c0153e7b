import type { Rollup } from 'vite';

const HELPER = '\0vite/preload-helper.js';
const DECLARATION = 'export const __vitePreload =';

/**
 * In a page's build, Vite wraps each `import()` in a helper that uses `document` and `window`. This makes a worker pass
 * it by. It returns nothing for any other module.
 */
export function adaptPreloadHelper(
  context: Rollup.PluginContext,
  code: string,
  id: string,
): Rollup.TransformResult {
  if (id !== HELPER) return undefined;
  if (!code.includes(DECLARATION)) {
    context.error("The plugin does not know this Vite's preload helper. Write krelay({ share: false }).");
  }
  return {
    code: code.replace(DECLARATION, `$& 'WorkerGlobalScope' in globalThis ? (load) => load() :`),
    map: null,
  };
}
