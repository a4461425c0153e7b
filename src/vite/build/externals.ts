import { relative } from 'node:path';
import type { Rollup } from 'vite';
import { loadedBy } from './chunks.js';

/** Fails the build if a plugin has made external what a library in the worker imports. */
export function refuseBareImports(
  context: Rollup.PluginContext,
  bundle: Rollup.OutputBundle,
  entry: Rollup.OutputChunk,
  file: string,
): void {
  const bare = loadedBy(bundle, entry, 'all')
    .flatMap(({ imports }) => imports)
    .find((source) => !bundle[source] && !/^([./]|\w+:)/.test(source) && !source.endsWith('.js'));
  if (!bare) return;
  context.error(
    `The worker ${relative(context.environment.config.root, file)} would import "${bare}", which is external, ` +
      'but no import map applies in a worker. Write krelay({ share: false }), which builds workers apart.',
  );
}
