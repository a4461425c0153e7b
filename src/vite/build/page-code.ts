import { relative } from 'node:path';
import type { Rollup } from 'vite';
import { loadedBy } from './chunks.js';
import { modulesOf } from './worker-modules.js';

/** What a bundler adds by itself, and may put into any chunk. None of it needs a page. */
const HELPERS = /^\0?(rolldown[/:]runtime|commonjsHelpers|(vite|krelay)\/preload-helper)/;

const BUILD_APART = 'Or write krelay({ share: false }), which builds workers apart.';

/** Fails the build if the worker would load a module that it does not import, or one that no worker can load. */
export function refusePageCode(
  context: Rollup.PluginContext,
  bundle: Rollup.OutputBundle,
  entry: Rollup.OutputChunk,
  file: string,
): void {
  const nameOf = (id: string): string => relative(context.environment.config.root, id.replace('\0', ''));
  const own = modulesOf(context, file);
  for (const { name, modules, imports } of loadedBy(bundle, entry, 'all')) {
    const foreign = Object.keys(modules).find(
      (id) => modules[id]!.renderedLength && !own.has(id) && !HELPERS.test(id),
    );
    if (foreign) {
      context.error(
        `The worker ${nameOf(file)} would run ${nameOf(foreign)}, which it does not import, as both use the chunk "${name}". ` +
          `Keep that module and the worker's modules in different chunks, by your manualChunks or codeSplitting option. ${BUILD_APART}`,
      );
    }
    const bare = imports.find(
      (source) => !bundle[source] && !/^([./]|\w+:)/.test(source) && !source.endsWith('.js'),
    );
    if (bare) {
      context.error(
        `The worker ${nameOf(file)} would import "${bare}", which is external, but no import map applies in a worker. ` +
          `Let the build include it. ${BUILD_APART}`,
      );
    }
  }
}
