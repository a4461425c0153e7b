import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformWithOxc } from 'vite';
import { expect, inject, test } from 'vitest';
import webpack from 'webpack';
import { examplesOf, FIRST_COMMAND } from '../../scripts/doc-examples.js';
import { run } from '../support/shell.js';
import { until } from '../support/waiting.js';
import { bannerAt, html, makeApp, visit, VITE_DEV } from './app.js';

const withoutTypes = async (name) =>
  (await transformWithOxc(FIRST_COMMAND[name], name, { tsconfig: false })).code;
const FILES = ['features.ts', 'login.worker.ts', 'main.ts'];

async function expectToRunUnderVite(app) {
  expect(await bannerAt(await app.start(VITE_DEV))).toBe('Welcome back');
  await app.run('npx vite build');
  expect(await bannerAt(await app.serve('dist'))).toBe('Welcome back');
}

test.each(['5.4', '6.4', '7.3', '8'])(
  'the first command runs under Vite %s with no config',
  async (version) => expectToRunUnderVite(await makeApp({ packages: `vite@${version} zustand@5` })),
);

test('it runs from a git URL', async () => {
  const repository = join(inject('scratch'), 'repository');
  const files = (await run('git ls-files --cached --others --exclude-standard')).trim().split('\n');
  for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
  const identity = '-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  await run(`git init -q && git add -A && git ${identity} commit -qm test`, { cwd: repository });
  await expectToRunUnderVite(
    await makeApp({ packages: 'vite@8', library: `git+${pathToFileURL(repository)}` }),
  );
});

test('it runs under webpack', async () => {
  // With `"type": "module"`, webpack would want extensions on the app's own imports.
  const app = await makeApp({
    files: { 'package.json': '{}', 'dist/index.html': html('/main.js', 'text/javascript') },
  });
  // In place of a TypeScript loader.
  for (const name of FILES) app.write({ [name]: await withoutTypes(name) });
  const config = {
    mode: 'production',
    context: app.root,
    entry: './main.ts',
    resolve: { extensions: ['.ts', '.js'] },
    output: { path: join(app.root, 'dist') },
  };
  const stats = await new Promise((resolve, reject) =>
    webpack(config, (error, stats) => (error ? reject(error) : resolve(stats))),
  );
  expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
  expect(await bannerAt(await app.serve('dist'))).toBe('Welcome back');
});

test('it runs under esbuild at ES2017, with a classic worker', async () => {
  const files = {
    'main.ts': FIRST_COMMAND['main.ts'].replace(/new Worker\(.*}\)/, "new Worker('login.worker.js')"),
    'dist/index.html': html('/main.js', 'text/javascript'),
  };
  const app = await makeApp({ packages: 'esbuild@0.28', files });
  await app.run('npx esbuild main.ts login.worker.ts --bundle --minify --target=es2017 --outdir=dist');
  expect(await bannerAt(await app.serve('dist'))).toBe('Welcome back');
});

test('it runs with no bundler, importing by path', async () => {
  const app = await makeApp({ files: { 'index.html': html('/main.js') } });
  for (const name of FILES) {
    const code = (await withoutTypes(name))
      .replace('"krelay"', '"./node_modules/krelay/dist/src/page/index.js"')
      .replace('"krelay/worker"', '"./node_modules/krelay/dist/worker/index.js"')
      .replace('./features', './features.js')
      .replace('.worker.ts', '.worker.js');
    app.write({ [name.replace(/ts$/, 'js')]: code });
  }
  expect(await bannerAt(await app.serve('.'))).toBe('Welcome back');
});

test("a component's worker is replaced, not doubled, under StrictMode and on a hot reload", async () => {
  const app = await makeApp({
    packages: 'vite@8 @vitejs/plugin-react@6 react@19 react-dom@19 zustand@5',
    template: 'hot-reload',
    files: { 'index.html': html('/app.jsx'), 'Login.tsx': examplesOf('docs/frameworks.md')['Login.tsx'] },
  });
  const url = await app.start(VITE_DEV);
  const page = await visit(url);
  for (const address of [`${url}?strict`, url]) {
    await page.goto(address);
    await page.waitForFunction('window.toasts?.length');
    await until(() => page.workers().length === 1);
    expect(await page.evaluate('toasts')).toEqual(['Welcome back']);
  }

  app.write({ 'Login.tsx': app.read('Login.tsx').replace('Sign in', 'Edited') });
  await page.getByText('Edited').waitFor();
  await page.waitForFunction('toasts.length > 1');
  await until(() => page.workers().length === 1);
  expect(await page.evaluate('toasts')).toEqual(['Welcome back', 'Welcome back']);
});
