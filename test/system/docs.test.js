import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PAGES } from '../../scripts/doc-examples.js';
import { entries } from '../../scripts/sources.js';

const read = (path) => readFileSync(path, 'utf8');
const sorted = (names) => [...names].sort();

const anchorOf = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

/** The text under each heading of a page, by its anchor, without the examples. */
function sectionsOf(path) {
  const sections = read(path)
    .replace(/^```[^]*?^```/gm, '')
    .split(/^#+ /m)
    .slice(1);
  return new Map(sections.map((text) => [anchorOf(text.split('\n', 1)[0]), text]));
}

/** The first cell of each row, in the table of that page whose first heading is `heading`. */
function firstCellsOf(path, heading) {
  const table = read(path)
    .split('\n\n')
    .find((block) => block.startsWith(`| ${heading} `));
  return [...table.matchAll(/^\| `([a-z-]+)`/gm)].map(([, cell]) => cell);
}

/** For each entry, its exports as the index of the API page lists them, each with the section that it links to. */
function readIndex() {
  const rows = sectionsOf('docs/api.md').get('all-exports').split(/^- /m).slice(1);
  return rows.flatMap((row) => {
    const links = [...row.matchAll(/\[`(\w+)`]\(([^)#]*)#([^)]+)\)/g)];
    const exports = links.map(([, name, page, anchor]) => ({ name, page: page || 'api.md', anchor }));
    return [...row.matchAll(/(?<!\[)`(krelay[\w/]*)`/g)].map(([, entry]) => ({ entry, exports }));
  });
}

test('the index of the API page lists the exports of each entry, and no others', () => {
  const files = entries.map((entry) => entry.declarations);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const exported = entries.flatMap(({ name: entry, declarations }) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarations)))
      .map(({ name }) => `${entry}: ${name}`),
  );
  const listed = readIndex().flatMap(({ entry, exports }) => exports.map(({ name }) => `${entry}: ${name}`));
  expect(sorted(listed)).toEqual(sorted(exported));
});

test('each export links to a section whose text is about that very name', () => {
  const exports = readIndex().flatMap(({ exports }) => exports);
  const isExplained = ({ name, page, anchor }) =>
    new RegExp(`\`${name}[\`(<]`).test(sectionsOf(`docs/${page}`).get(anchor) ?? '');
  expect(exports.filter((each) => !isExplained(each))).toEqual([]);
});

test.each([
  ['src/common/errors/error.ts', /type ErrorCode =[^;]*/, 'Code', ['docs/api.md', 'docs/settings.md']],
  ['src/common/contract/dispatcher.ts', /DROP_REASONS = [^;]*/, '`DropReason`', ['docs/api.md']],
])('the tables have a row for each code in %s, and for no other', (file, list, heading, pages) => {
  const codes = read(file)
    .match(list)[0]
    .match(/(?<=')[a-z-]+(?=')/g);
  expect(sorted(new Set(pages.flatMap((page) => firstCellsOf(page, heading))))).toEqual(sorted(codes));
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/]\(([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !sectionsOf(path).has(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
