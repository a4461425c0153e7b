import { posix } from 'node:path';
import type { HtmlTagDescriptor, IndexHtmlTransformContext, ResolvedConfig } from 'vite';
import { entryOf, loadedBy } from './chunks.js';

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
export function preloadLinks(
  { bundle, chunk, path }: IndexHtmlTransformContext,
  workerFiles: string[],
  config: ResolvedConfig,
): HtmlTagDescriptor[] {
  if (!bundle || !chunk || config.build.modulePreload === false) return [];
  const ofPage = loadedBy(bundle, chunk, 'at once');
  const ofWorkers = workerFiles
    .flatMap((file) => entryOf(bundle, file) ?? [])
    .filter(({ fileName }) => ofPage.some(({ code }) => code.includes(posix.basename(fileName))))
    .flatMap((entry) => loadedBy(bundle, entry, 'at once'));
  return [...new Set(ofWorkers)]
    .filter((each) => !ofPage.includes(each))
    .map(({ fileName }) => ({
      tag: 'link',
      attrs: { rel: 'modulepreload', crossorigin: true, href: addressOf(fileName, path, config) },
      injectTo: 'head',
    }));
}
