import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Bundles and minifies `source` against the built package, as an app's build would. */
export async function bundle(source, external = []) {
  const entry = `${root}bundle-entry.js`;
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [
      {
        name: 'entry',
        resolveId: (id) => (id === entry ? id : null),
        load: (id) => (id === entry ? source : null),
      },
    ],
    build: { write: false, modulePreload: false, rolldownOptions: { input: entry, external } },
  });
  const [{ code, modules }] = output;
  const files = Object.keys(modules).filter((id) => modules[id].renderedLength > 0);
  return { code, files, gzipped: gzipSync(code, { level: 9 }).length };
}
