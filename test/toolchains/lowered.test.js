// A user's compiler rewrites the library, and no rule may change its meaning on the way.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { html, makeApp, visit, VITE_DEV } from './app.js';

const VITE_CONFIG = `
  import { build } from 'esbuild';
  import { readFileSync } from 'node:fs';

  const { exports } = JSON.parse(readFileSync('node_modules/krelay/package.json'));
  const entries = Object.entries(exports).filter(([path, target]) => target.default && path !== './vite');
  const nameOf = (path) => path.replaceAll(/\\W/g, '_');
  await build({
    entryPoints: entries.map(([path, target]) => ({ in: 'node_modules/krelay/' + target.default, out: nameOf(path) })),
    external: ['react', 'vue', 'svelte', 'mobx'],
    bundle: true, splitting: true, format: 'esm', minify: true, target: 'es2017', outdir: 'lowered',
  });
  export default {
    resolve: { alias: entries.map(([path]) => ({
      find: new RegExp('^krelay' + path.slice(1) + '$'),
      replacement: '/lowered/' + nameOf(path) + '.js',
    })) },
    optimizeDeps: { noDiscovery: true },
  };`;

/** What some cases leave unhandled in their workers, on purpose. */
const PLANTED_ERRORS = ['an unrelated promise', 'caught a moment later', 'later', 'no config'];

// Only the library is lowered: the cases send their own functions to workers as text.
test('the contract suites pass on a minified build lowered to ES2017', async () => {
  const app = await makeApp({
    packages: 'vite@8 esbuild@0.28 chai@6 idb@8',
    files: { 'vite.config.js': VITE_CONFIG, 'index.html': html('data:text/javascript,') },
  });
  for (const folder of ['contract', 'support', 'fixtures']) {
    cpSync(`test/${folder}`, join(app.root, 'test', folder), { recursive: true });
  }
  const page = await visit(await app.start(VITE_DEV), PLANTED_ERRORS);
  expect(app.read('lowered/_.js')).not.toMatch(/\.#\w|\?\?/);
  const outcomes = await page.evaluate(`import('/test/contract/suites.js').then(async ({ compilerCases }) => {
    const outcomes = [];
    for (const [name, run] of Object.entries(compilerCases)) outcomes.push(await run().then(() => 'passed', (error) => name + ': ' + error));
    return outcomes;
  })`);
  expect(new Set(outcomes)).toEqual(new Set(['passed']));
});
