// A worker may be a part of the page's build only if it then does what it would do in a build of its own.
import type { ResolvedBuildOptions, ResolvedConfig, Rollup, UserConfig } from 'vite';

/** Output options that put code into each chunk. That code was written for a page. */
const ADDS_CODE = ['banner', 'intro', 'outro', 'footer', 'postBanner', 'postFooter'] as const;

/** Only a build of several ES modules has chunks that a worker can load. */
function suitsWorkers(output: Rollup.OutputOptions): boolean {
  const { format = 'es', inlineDynamicImports, codeSplitting, strictExecutionOrder } = output;
  const isSplit =
    ['es', 'esm', 'module'].includes(format) && !inlineDynamicImports && codeSplitting !== false;
  return isSplit && strictExecutionOrder !== false && !ADDS_CODE.some((name) => output[name]);
}

/** Whether the config changes what is in a worker's own build. Names of files and the format do not. */
export function hasWorkerOptions({ worker }: UserConfig): boolean {
  const { output = {}, ...input } = { ...worker?.rollupOptions, ...worker?.rolldownOptions };
  const ofOutput = [output].flat().flatMap((each) => Object.keys(each));
  const changesCode = ofOutput.some(
    (name) => !name.endsWith('FileNames') && name !== 'hoistTransitiveImports',
  );
  return !!worker?.plugins || Object.keys(input).length > 0 || changesCode;
}

/** Whether a worker can run the chunks of this build. */
export function suitsSharing(
  build: ResolvedBuildOptions,
  { experimental, plugins }: ResolvedConfig,
): boolean {
  const { lib, chunkImportMap, rollupOptions } = build;
  // No import map applies in a worker.
  const needsImportMap = !!chunkImportMap || !!rollupOptions.external;
  // It declares ES modules, and converts them to SystemJS afterwards.
  const isLegacy = plugins.some(({ name }) => name.startsWith('vite:legacy'));
  // It may write code for a page into each `import()`, and decides the address of a worker that Vite builds.
  const hasOwnAddresses = !!experimental.renderBuiltUrl;
  const outputs = [rollupOptions.output ?? {}].flat();
  return !lib && !needsImportMap && !isLegacy && !hasOwnAddresses && outputs.every(suitsWorkers);
}
