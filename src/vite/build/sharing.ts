import type { Plugin, Rollup } from 'vite';
import { findWorkerStarts, replaceStarts, starterName, type WorkerStart } from '../worker-starts.js';
import { hasWorkerOptions, suitsSharing } from './can-share.js';
import { entryOf } from './chunks.js';
import { refuseBareImports } from './externals.js';
import { adaptPreloadHelper } from './preload-helper.js';
import type { StartFiles } from './preload-links.js';
import { isShareable } from './worker-modules.js';

/**
 * Makes each of KRelay's workers an entry of the page's own build. A shared chunk runs before the entry that imports it,
 * whatever the order of imports was. Only Vite 8 can prevent that, so no earlier Vite shares code.
 */
export function sharingPlugin(startFiles: StartFiles): Plugin {
  /** The files of the workers that are entries. */
  const workers = new Set<string>();
  /** The modules whose workers are being looked at. */
  const busy = new Set<string>();
  let isPossible = false;

  /** Returns the declaration of its starter. */
  function emitWorker(context: Rollup.PluginContext, { file }: WorkerStart, index: number): string {
    workers.add(file);
    // With this signature, no other chunk imports the entry. WebKit would then run it a second time.
    const reference = context.emitFile({ type: 'chunk', id: file, preserveSignature: 'strict' });
    return `function ${starterName(index)}(Class, options) { return new Class(import.meta.ROLLUP_FILE_URL_${reference}, options); }`;
  }

  return {
    name: 'krelay:sharing',
    apply: 'build',
    config: {
      // Other plugins may add worker options.
      order: 'post',
      handler(config) {
        // Vite 6 gives this hook no context.
        isPossible = parseInt(this?.meta?.viteVersion) >= 8 && !hasWorkerOptions(config);
      },
    },
    applyToEnvironment(environment) {
      const { consumer, build } = environment.config;
      return isPossible && consumer === 'client' && suitsSharing(build, environment.getTopLevelConfig());
    },
    outputOptions: (options) => ({ ...options, strictExecutionOrder: true }),

    async transform(code, id) {
      const found = await findWorkerStarts(this, code, id);
      if (!found.length) return adaptPreloadHelper(this, code, id);
      busy.add(id);
      try {
        const starts: WorkerStart[] = [];
        for (const start of found) if (await isShareable(this, start.file, busy)) starts.push(start);
        const declarations = starts.map((start, index) => emitWorker(this, start, index));
        return starts.length ? replaceStarts(code, starts, declarations) : undefined;
      } finally {
        busy.delete(id);
      }
    },

    generateBundle(_, bundle) {
      for (const file of workers) {
        const entry = entryOf(bundle, file);
        if (!entry) continue;
        refuseBareImports(this, bundle, entry, file);
        startFiles.note(file, bundle, entry);
        // A framework that reads Vite's manifest takes each entry for a script of the page.
        entry.isEntry = false;
      }
    },
  };
}
