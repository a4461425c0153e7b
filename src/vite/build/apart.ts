import type { Plugin } from 'vite';
import { findWorkerStarts } from '../worker-starts.js';
import type { StartFiles } from './preload-links.js';
import { WORKER_ENTRIES } from './worker-modules.js';

/**
 * For those of KRelay's workers that Vite builds apart. It notes their files for the page to preload. Under Vite 6 and 7
 * it also makes them ES modules, as in a shared build: Vite's default format has no top-level `await` or lazy import.
 */
export function apartPlugin(startFiles: StartFiles): Plugin {
  const moduleWorkers = new Set<string>();

  /** Vite makes one for the build of each worker. */
  function pluginOfWorker(): Plugin {
    let file = '';
    let usesKRelay = false;
    return {
      name: 'krelay:worker',
      options: ({ input }) => void (file = String(input)),
      resolveId: {
        order: 'pre',
        handler: (source) => void (usesKRelay ||= moduleWorkers.has(file) && WORKER_ENTRIES.includes(source)),
      },
      // Rolldown calls this hook before it has seen any import.
      outputOptions: (options) => (usesKRelay ? { ...options, format: 'es' } : undefined),
      generateBundle(_, bundle) {
        const entry = Object.values(bundle).find((each) => each.type === 'chunk' && each.isEntry);
        if (usesKRelay && entry?.type === 'chunk') startFiles.note(file, bundle, entry);
      },
    };
  }

  return {
    name: 'krelay:apart',
    apply: 'build',
    config: { order: 'post', handler: () => ({ worker: { plugins: () => [pluginOfWorker()] } }) },
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    async transform(code, id) {
      for (const { file } of await findWorkerStarts(this, code, id)) moduleWorkers.add(file);
    },
  };
}
