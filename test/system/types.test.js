import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EXAMPLES } from '../../scripts/doc-examples.js';
import { compile, compileExamples } from '../support/compile.js';

const matrix = ['typescript', 'typescript-next'].flatMap((compiler) =>
  ['dom', 'webworker'].map((lib) => [compiler, lib]),
);

test.each(matrix)(
  'under %s with only the %s library, the built declarations compile and reject misuse',
  async (compiler, lib) => {
    expect(
      await compile(
        compiler,
        `--lib es2022,${lib}`,
        ['contracts', 'settings', 'models', 'long-work', 'classes'].map((name) => `test/types/${name}.ts`),
      ),
    ).toBe('');
  },
);

test.each(['typescript', 'typescript-next'])(
  "under %s, mirrorSlice types the page's store",
  async (compiler) => {
    expect(
      await compile(compiler, '--lib esnext,dom --skipLibCheck', ['test/types/with-libraries/redux.ts']),
    ).toBe('');
  },
);

test('model() of a family, and the reverse, are errors that say what to write', async () => {
  const file = `${EXAMPLES}/misuse.mts`;
  writeFileSync(
    file,
    readFileSync('test/types/models.ts', 'utf8').replaceAll(/\/\/ @ts-expect-error.*family:.*/g, ''),
  );
  const { message } = await compile('typescript', '--lib es2022,dom', [file]).catch((error) => error);
  expect(message).toContain("issue is a family: write family('issue')");
  expect(message).toContain("orders is no family: write model('orders')");
});

test('a function that would have to answer at once is an error that says why', async () => {
  const file = `${EXAMPLES}/at-once.mts`;
  writeFileSync(
    file,
    readFileSync('test/types/long-work.ts', 'utf8').replaceAll(/\/\/ @ts-expect-error at once.*/g, ''),
  );
  const { message } = await compile('typescript', '--lib es2022,dom', [file]).catch((error) => error);
  expect(message.match(/error TS.*must declare it to return void or a promise/g)).toHaveLength(2);
});

test.each(['dom', 'webworker'])("the docs' examples for the %s compile", async (lib) => {
  const paths = readdirSync(EXAMPLES, { recursive: true }).map((name) => `${EXAMPLES}/${name}`);
  expect(await compileExamples(paths, lib)).toBe('');
});
