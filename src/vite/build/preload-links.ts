import { posix } from 'node:path';
import type { HtmlTagDescriptor, IndexHtmlTransformContext, Plugin, ResolvedConfig, Rollup } from 'vite';
import { loadedBy } from './chunks.js';

/** The built files that each of KRelay's workers needs to start. */
export class StartFiles {
  /** For the source file of each worker, its entry and then all that the entry imports. */
  readonly byWorker = new Map<string, string[]>();

  note(file: string, bundle: Rollup.OutputBundle, entry: Rollup.OutputChunk): void {
    this.byWorker.set(
      file,
      loadedBy(bundle, entry, 'at once').map(({ fileName }) => fileName),
    );
  }
}

/** The address of a built file, as Vite writes it into the page at `pagePath`. */
function addressOf(fileName: string, pagePath: string, { base, experimental }: ResolvedConfig): string {
  const host = { hostId: pagePath.slice(1), hostType: 'html', type: 'asset', ssr: false } as const;
  const custom = experimental.renderBuiltUrl?.(fileName, host);
  if (custom && typeof custom === 'string') return custom;
  const isRelative =
    (typeof custom === 'object' ? custom.relative : undefined) ?? (base === './' || base === '');
  if (isRelative) return `./${encodeURI(posix.relative(posix.dirname(pagePath), `/${fileName}`))}`;
  return base + encodeURI(fileName);
}

/** Links to the start-up code of each worker that the page's own start-up code can start. */
function preloadLinks(
  { bundle, chunk, path }: IndexHtmlTransformContext,
  startFiles: StartFiles,
  config: ResolvedConfig,
): HtmlTagDescriptor[] {
  if (!bundle || !chunk || config.build.modulePreload === false) return [];
  const ofPage = loadedBy(bundle, chunk, 'at once');
  const ofWorkers = [...startFiles.byWorker.values()]
    .filter(([entry]) => ofPage.some(({ code }) => code.includes(posix.basename(entry!))))
    .flat();
  return [...new Set(ofWorkers)]
    .filter((name) => !ofPage.some(({ fileName }) => fileName === name))
    .map((name) => ({
      tag: 'link',
      attrs: { rel: 'modulepreload', crossorigin: true, href: addressOf(name, path, config) },
      injectTo: 'head',
    }));
}

export function preloadPlugin(startFiles: StartFiles): Plugin {
  let config: ResolvedConfig;
  return {
    name: 'krelay:preload',
    apply: 'build',
    configResolved: (resolved) => void (config = resolved),
    transformIndexHtml: { order: 'post', handler: (_, page) => preloadLinks(page, startFiles, config) },
  };
}
