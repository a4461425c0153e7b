// Each runner has to exit by itself: none is given a flag that forces it to.
import { transformWithOxc } from 'vite';
import { expect, test } from 'vitest';
import { examplesOf, FIRST_COMMAND } from '../../scripts/doc-examples.js';
import { makeApp } from './app.js';

const REACT = 'react@19 react-dom@19 @testing-library/react@16 @testing-library/dom@10';
const { 'login.test.ts': loginTest } = examplesOf('docs/testing.md');
const { 'cart.ts': cart } = examplesOf('docs/commands.md');
const recipes = examplesOf('docs/toolchains.md');
const withGlobals = (code) => code.replace(/import .* from 'vitest';\n/, '');
const resultsOf = (app) => JSON.parse(app.read('results.json'));

test("Jest, set up as the docs say, runs a component's and a view-model's tests", async () => {
  const babel = ['env', 'typescript', 'react'].map((name) => `@babel/preset-${name}@7`).join(' ');
  const app = await makeApp({
    packages: `jest@30 jest-environment-jsdom@30 ${babel} ${REACT}`,
    template: 'runners',
    files: {
      'package.json': '{}',
      'jest.config.cjs': recipes['jest.config.cjs'],
      'babel.config.cjs': recipes['babel.config.cjs'],
      'cart.ts': cart,
      'login.test.ts': `/** @jest-environment node */\n${withGlobals(loginTest)}`,
    },
  });
  await app.run('npx jest --runInBand --json --outputFile results.json');
  expect(resultsOf(app)).toMatchObject({ numPassedTests: 11, numFailedTests: 0 });
});

test('Vitest runs the same, and a worker under @vitest/web-worker', async () => {
  const app = await makeApp({
    packages: `vitest@4.1 @vitest/web-worker@4.1 jsdom@26 ${REACT}`,
    template: 'runners',
    files: {
      'vitest.config.js': `export default {
        test: { globals: true, environment: 'jsdom' },
        plugins: [{ name: 'jest', transform: (code, id) => id.endsWith('.jsx') ? code.replaceAll('jest.', 'vi.') : null }],
      };`,
      'cart.ts': cart,
      'login.test.ts': loginTest,
      'connected.worker.ts': recipes['connected.worker.ts'],
      'web-worker.test.js': recipes['web-worker.test.js'],
    },
  });
  await app.run('npx vitest run --reporter json --outputFile results.json');
  expect(resultsOf(app)).toMatchObject({ numPassedTests: 12, numFailedTests: 0 });
});

test("the docs' test of a worker's module passes in plain Node", async () => {
  const imports = "import { expect } from 'expect'; import { test } from 'node:test';\n";
  const sources = { ...FIRST_COMMAND, 'login.test.ts': imports + withGlobals(loginTest) };
  const app = await makeApp({ packages: 'expect@30' });
  for (const name of ['features.ts', 'login.worker.ts', 'login.test.ts']) {
    const { code } = await transformWithOxc(sources[name], name, { tsconfig: false, target: 'es2022' });
    app.write({ [name.replace(/ts$/, 'js')]: code.replace(/"(\.\/[\w.]+)"/g, '"$1.js"') });
  }
  expect(await app.run('node --test-reporter=tap login.test.js')).toContain('# pass 1');
});
