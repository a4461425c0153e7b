// Writes the docs' examples out as files, a folder for each page, so that they can be type-checked and run.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';

export const EXAMPLES = 'test/.examples';
export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A page's examples, by file name. One that starts with a comment naming a file has that name. */
export const examplesOf = (page) => examplesIn(readFileSync(page, 'utf8'));

export function examplesIn(text) {
  const blocks = [...text.matchAll(/^```(tsx?|jsx?|svelte)\n([^]*?)^```/gm)];
  return Object.fromEntries(
    blocks.map(([, language, code], index) => [
      code.match(/^(?:\/\/|<!--) ([\w./-]+\.(?:tsx?|c?jsx?|svelte))\b/)?.[1] ??
        `example-${index + 1}.${language}`,
      code,
    ]),
  );
}

/** The files of the example that the page about commands starts with. */
export const firstCommandOf = (examples) => Object.fromEntries(Object.entries(examples).slice(0, 3));

export const FIRST_COMMAND = firstCommandOf(examplesOf('docs/commands.md'));

/** The table of stores in the manual. */
export function storeLines() {
  const [table] = readFileSync('docs/stores.md', 'utf8').match(/<!-- stores -->[^]*<!-- \/stores -->/);
  const rows = [...table.matchAll(/^\| (?!Library)(\w[\w ]*?) +\|[^|]+\| `([^`]+)`.*\|$/gm)];
  return rows.map(([, library, line]) => ({ library, line }));
}

/** That table as a module, with a function for each library. */
function storeAdapters() {
  const lines = storeLines().map(
    ({ library, line }) => `'${library}': ({ source, stateAtom }) => (${line}),`,
  );
  return `import { storeOfMobx } from 'krelay/mobx';
import { storeOfVue } from 'krelay/vue';
import { snapshot, subscribe } from 'valtio/vanilla';

export default {\n${lines.join('\n')}\n};\n`;
}

/** Each page builds on the first command of the manual, unless it has its own files of the same names. */
export function writeExamples() {
  rmSync(EXAMPLES, { recursive: true, force: true });
  for (const page of PAGES) {
    const folder = `${EXAMPLES}/${basename(page, '.md')}`;
    const own = examplesOf(page);
    if (!Object.keys(own).length) continue;
    for (const [name, code] of Object.entries({ ...FIRST_COMMAND, ...own })) {
      mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
      writeFileSync(`${folder}/${name}`, code);
    }
  }
  writeFileSync(`${EXAMPLES}/store-adapters.js`, storeAdapters());
}
