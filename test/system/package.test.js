// The library as a user gets it: installed into an app outside the checkout.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import react from '@vitejs/plugin-react';
import { chromium } from 'playwright';
import { publint } from 'publint';
import { build, createServer, preview, transformWithOxc } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import webpack from 'webpack';
import { chromiumOptions } from '../../scripts/browsers.js';
import { examplesOf } from '../../scripts/doc-examples.js';
import { entries } from '../../scripts/sources.js';
import { run } from '../support/shell.js';
import { until } from '../support/waiting.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'krelay-')));
const html = (script) => `<!doctype html><body><script type="module" src="${script}"></script></body>`;
const local = { host: '127.0.0.1', port: 0 };
let browser, tarball;

beforeAll(async () => {
  vi.stubEnv('NODE_ENV', 'development');
  browser = await chromium.launch(chromiumOptions());
  const packed = await run(`npm pack --silent --pack-destination "${scratch}"`);
  tarball = join(scratch, packed.trim().split('\n').at(-1));
});
afterAll(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** Makes an app of the README's three files, and of `files`. Returns its Vite config. */
async function makeApp(dependencies, files = {}) {
  const root = mkdtempSync(join(scratch, 'app-'));
  const all = {
    'package.json': '{ "type": "module" }',
    'index.html': html('/main.ts'),
    ...examplesOf('README.md'),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(root, name), text);
  await run(`npm install --prefer-offline ${dependencies}`, { cwd: root });
  return { root, configFile: false, logLevel: 'error', server: local, preview: local };
}

async function visit(server) {
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => server.close()));
  await page.goto(server.resolvedUrls.local[0]);
  return page;
}

const serve = async (config) => (await createServer(config)).listen();
const bannerOf = async (server) => (await visit(server)).getByText('Welcome back').textContent();

test('publint finds nothing', async () => {
  const { messages } = await publint({ pack: { tarball: Uint8Array.from(readFileSync(tarball)).buffer } });
  expect(messages).toEqual([]);
});

// attw exits with an error on a problem, but not on a package that has no types at all.
test('attw finds no problem, and the types of every entry', async () => {
  const { analysis } = JSON.parse(await run(`npx attw --profile esm-only --format json "${tarball}"`));
  const declarations = entries.map((entry) => posix.join('/node_modules/krelay', entry.declarations));
  for (const kind of ['node16-esm', 'bundler']) {
    const found = Object.values(analysis.entrypoints).map(
      ({ resolutions }) => resolutions[kind].resolution.fileName,
    );
    expect(found).toEqual([...declarations, '/node_modules/krelay/package.json']);
  }
});

test("the README's example runs from the packed library, under vite dev and from vite build", async () => {
  const app = await makeApp(`"${tarball}"`);
  expect(await bannerOf(await serve(app))).toBe('Welcome back');
  await build(app);
  expect(await bannerOf(await preview(app))).toBe('Welcome back');
});

test('it runs from a git URL too', { timeout: 600_000 }, async () => {
  const repository = join(scratch, 'repository');
  const files = (await run('git ls-files --cached --others --exclude-standard')).trim().split('\n');
  for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
  const identity = '-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  await run(`git init -q && git add -A && git ${identity} commit -qm test`, { cwd: repository });
  const app = await makeApp(`"git+${pathToFileURL(repository)}"`);
  expect(await bannerOf(await serve(app))).toBe('Welcome back');
  await build(app);
  expect(await bannerOf(await preview(app))).toBe('Welcome back');
});

test('it runs under webpack', async () => {
  // With `"type": "module"`, webpack would want extensions on the app's own imports.
  const app = await makeApp(`"${tarball}"`, { 'package.json': '{}' });
  // In place of a TypeScript loader.
  for (const [name, code] of Object.entries(examplesOf('README.md'))) {
    writeFileSync(join(app.root, name), (await transformWithOxc(code, name, { tsconfig: false })).code);
  }
  mkdirSync(join(app.root, 'dist'));
  writeFileSync(join(app.root, 'dist/index.html'), html('/main.js').replace(' type="module"', ''));
  const config = {
    mode: 'production',
    context: app.root,
    entry: './main.ts',
    resolve: { extensions: ['.ts', '.js'] },
  };
  const stats = await new Promise((resolve, reject) =>
    webpack({ ...config, output: { path: join(app.root, 'dist') } }, (error, stats) =>
      error ? reject(error) : resolve(stats),
    ),
  );
  expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
  expect(await bannerOf(await preview(app))).toBe('Welcome back');
});

test("a component's worker is replaced, not doubled, under StrictMode and on a hot reload", async () => {
  const main = `
    import { useFeature } from 'krelay/react';
    import { StrictMode } from 'react';
    import { createRoot } from 'react-dom/client';
    import { Toast } from './features';
    import { Login } from './Login';
    window.toasts = [];
    const Toasts = () => useFeature(Toast, { show: (text) => toasts.push(text) });
    const app = <><Login /><Toasts /></>;
    createRoot(document.body).render(location.search ? <StrictMode>{app}</StrictMode> : app);`;
  const files = {
    'index.html': html('/app.jsx'),
    'app.jsx': main,
    'Login.tsx': examplesOf('docs/frameworks.md')['Login.tsx'],
  };
  const app = await makeApp(`"${tarball}" react@19 react-dom@19`, files);
  const page = await visit(
    await serve({ ...app, plugins: [react()], optimizeDeps: { include: ['krelay/worker'] } }),
  );
  const url = page.url();
  for (const address of [`${url}?strict`, url]) {
    await page.goto(address);
    await page.waitForFunction('window.toasts?.length');
    await until(() => page.workers().length === 1);
    expect(await page.evaluate('toasts')).toEqual(['Welcome back']);
  }

  const file = join(app.root, 'Login.tsx');
  writeFileSync(file, readFileSync(file, 'utf8').replace('Sign in', 'Edited'));
  await page.getByText('Edited').waitFor();
  await page.waitForFunction('toasts.length > 1');
  await until(() => page.workers().length === 1);
  expect(await page.evaluate('toasts')).toEqual(['Welcome back', 'Welcome back']);
});
