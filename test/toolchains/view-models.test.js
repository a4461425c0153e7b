// View-models in a Vite React app: the README's example, and a list of orders.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.js';
import { until } from '../support/waiting.js';
import { html, makeApp, visit, VITE_DEV } from './app.js';

const MAIN = `
  import { StrictMode } from 'react';
  import { createRoot } from 'react-dom/client';
  import App from './App';
  createRoot(document.body.appendChild(document.createElement('div'))).render(<StrictMode><App /></StrictMode>);`;

const VITE_CONFIG = `
  import react from '@vitejs/plugin-react';
  import { krelay } from 'krelay/vite';
  export default { plugins: [react(), krelay()], test: { environment: 'jsdom' } };`;

const makeReactApp = ({ packages = '', template, files }) =>
  makeApp({
    packages: `vite@8 @vitejs/plugin-react@6 react@19 react-dom@19 zustand@5 ${packages}`,
    template,
    files: { 'index.html': html('/index.tsx'), 'index.tsx': MAIN, 'vite.config.js': VITE_CONFIG, ...files },
  });

test("the README's example calls, shows the state, and then handles the command", async () => {
  const app = await makeReactApp({ files: examplesOf('README.md') });
  await app.run('npx vite build');
  const page = await visit(await app.serve('dist'));
  await page.evaluate(
    'void (alert = (message) => (window.seen = [message, document.body.textContent.trim()]))',
  );
  await page.getByText('Add tea (0)').click();
  await expect
    .poll(() => page.evaluate('window.seen'), { timeout: 20_000 })
    .toEqual(['Added tea', 'Add tea (1)']);
});

test("the built app searches, undoes and exports, and its page has none of the worker's code", async () => {
  const app = await makeReactApp({ template: 'orders' });
  await app.run('npx vite build');
  const assets = join(app.root, 'dist/assets');
  const withWorkerCode = readdirSync(assets).filter((name) =>
    readFileSync(join(assets, name), 'utf8').includes('Removed order'),
  );
  expect(withWorkerCode).toEqual([expect.stringMatching(/^app\.worker/)]);

  const page = await visit(await app.serve('dist'));
  const button = (name) => page.getByRole('button', { name, exact: true });
  const rowsAre = (count) => until(async () => (await page.locator('li').count()) === count);
  await rowsAre(1000);
  const downloads = [];
  page.on('download', (download) => downloads.push(download));
  // Within one task, as the export is quick.
  await button('Export').evaluate(async (element) => {
    element.click();
    await Promise.resolve();
    [...document.querySelectorAll('button')].find(({ textContent }) => textContent === 'Cancel').click();
  });
  await button('Export').waitFor();

  await page.getByLabel('Search').pressSequentially('tea 99');
  await rowsAre(6);
  await page.locator('#order-993').click();
  await rowsAre(5);
  await button('Undo').click();
  await page.locator('#order-993:focus').waitFor();

  await button('Export').click();
  await until(() => downloads.length);
  const csv = readFileSync(await downloads[0].path(), 'utf8');
  expect(csv.trim().split('\n')).toEqual([
    'id,item',
    ...[99, 991, 993, 995, 997, 999].map((id) => `${id},"green, loose tea ${id}"`),
  ]);
});

test('under vite dev, editing the file that calls connectModels leaves one worker', async () => {
  const app = await makeReactApp({ template: 'orders' });
  const page = await visit(await app.start(VITE_DEV));
  await page.getByText('coffee 0').waitFor();
  await page.evaluate('window.isSamePage = true');
  const [first] = page.workers();
  app.write({ 'host.ts': `${app.read('host.ts')}\n// Edited.\n` });
  await until(() => page.workers().length === 1 && page.workers()[0] !== first);
  await page.getByLabel('Search').fill('coffee 998');
  await until(async () => (await page.locator('li').count()) === 1);
  expect([await page.evaluate('window.isSamePage'), page.workers().length]).toEqual([true, 1]);
});

test("component tests on serveModels, and on a mock of the host's file, pass under Vitest with jsdom", async () => {
  const app = await makeReactApp({
    packages: 'vitest@4.1 jsdom@26 @testing-library/react@16 @testing-library/dom@10',
    template: 'orders',
    files: {
      ...examplesOf('docs/quick-start.md'),
      'vite.config.ts': VITE_CONFIG,
      'src/App.test.jsx': examplesOf('docs/testing.md')['src/App.test.jsx'],
    },
  });
  await app.run('npx vitest run --reporter json --outputFile results.json');
  expect(JSON.parse(app.read('results.json'))).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
});
