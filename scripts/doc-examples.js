// Writes the docs' examples out as files, a folder for each page, so that they can be type-checked and run.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';

export const EXAMPLES = 'test/.examples';
export const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A page's examples, by file name. One that starts with a comment naming a file has that name. */
export function examplesOf(page) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```(tsx?|jsx?|svelte)\n([^]*?)^```/gm)];
  return Object.fromEntries(
    blocks.map(([, language, code], index) => [
      code.match(/^(?:\/\/|<!--) ([\w.-]+\.(?:tsx?|c?jsx?|svelte))\b/)?.[1] ??
        `example-${index + 1}.${language}`,
      code,
    ]),
  );
}

/** The files that a page takes from others than the README. */
function borrowedBy(page) {
  if (page !== 'docs/view-models.md') return {};
  const { 'confirm.ts': confirm } = examplesOf('docs/guide.md');
  return {
    'confirm.ts': confirm,
    'ConfirmDialog.tsx': examplesOf('docs/frameworks.md')['ConfirmDialog.tsx'],
  };
}

/** The table of stores in the manual, as a module with a function for each library. */
function storeAdapters() {
  const [table] = readFileSync('docs/stores.md', 'utf8').match(/<!-- stores -->[^]*<!-- \/stores -->/);
  const rows = [...table.matchAll(/^\| (\w[\w ]*?) +\|[^|]+\| `((?:source|\{).*)` +\|$/gm)];
  const names = '{ source, stateAtom, toJS, reaction, snapshot, subscribe, watch }';
  return `export default {\n${rows.map(([, library, line]) => `'${library}': (${names}) => (${line}),\n`).join('')}};\n`;
}

/** Each page builds on the README's files, unless it has its own of the same name. */
export function writeExamples() {
  rmSync(EXAMPLES, { recursive: true, force: true });
  for (const page of PAGES) {
    const folder = `${EXAMPLES}/${basename(page, '.md')}`;
    const own = examplesOf(page);
    if (!Object.keys(own).length) continue;
    mkdirSync(folder, { recursive: true });
    for (const [name, code] of Object.entries({ ...examplesOf('README.md'), ...borrowedBy(page), ...own }))
      writeFileSync(`${folder}/${name}`, code);
  }
  writeFileSync(`${EXAMPLES}/store-adapters.js`, storeAdapters());
}
