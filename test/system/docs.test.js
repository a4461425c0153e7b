import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PAGES } from '../../scripts/doc-examples.js';
import { entries } from '../../scripts/sources.js';

const read = (path) => readFileSync(path, 'utf8');
const docs = PAGES.map(read).join('\n');
const isDocumented = (name) => new RegExp(`\`[^\`\\n]*\\b${name}\\b`).test(docs);

test('every export is documented', () => {
  const files = entries.map((entry) => entry.declarations);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const names = files.flatMap((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  );
  expect(names.length).toBeGreaterThan(entries.length);
  expect(names.map(({ name }) => name).filter((name) => !isDocumented(name))).toEqual([]);
});

test.each([
  ['src/common/errors/error.ts', /type ErrorCode =[^;]*/],
  ['src/common/contract/dispatcher.ts', /DROP_REASONS = [^;]*/],
])('every code in %s has a row in a table', (file, list) => {
  const codes = read(file)
    .match(list)[0]
    .match(/'[a-z-]+'/g);
  expect(codes.filter((code) => !docs.includes(`| \`${code.slice(1, -1)}\``))).toEqual([]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/]\(([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the manual stays short', () => {
  const manual = PAGES.filter((page) => !page.includes('contributing')).map(read);
  expect(manual.join('\n').match(/\S+/g).length).toBeLessThanOrEqual(19_000);
});
