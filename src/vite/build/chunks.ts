import type { Rollup } from 'vite';

/** The chunk by which a worker is started. */
export function entryOf(bundle: Rollup.OutputBundle, file: string): Rollup.OutputChunk | undefined {
  const chunks = Object.values(bundle).filter((each) => each.type === 'chunk');
  return (
    chunks.find((chunk) => chunk.facadeModuleId === file) ??
    chunks.find((chunk) => chunk.moduleIds.includes(file))
  );
}

/** A chunk, and all that it loads at once. With `'all'`, also those that it loads later. */
export function loadedBy(
  bundle: Rollup.OutputBundle,
  first: Rollup.OutputChunk,
  which: 'at once' | 'all',
): Rollup.OutputChunk[] {
  const chunks = new Set([first]);
  // The set grows during the loop.
  for (const { imports, dynamicImports } of chunks) {
    for (const name of which === 'all' ? [...imports, ...dynamicImports] : imports) {
      const file = bundle[name];
      if (file?.type === 'chunk') chunks.add(file);
    }
  }
  return [...chunks];
}
