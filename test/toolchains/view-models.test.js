// The example of docs/view-models.md, built from the docs alone in a Vite React app.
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
  export default {
    plugins: [react()],
    optimizeDeps: { include: ['krelay/worker', 'krelay/model/worker', 'zustand/vanilla'] },
    test: { environment: 'jsdom' },
  };`;

const makeOrdersApp = (morePackages = '') =>
  makeApp({
    packages: `vite@8 @vitejs/plugin-react@6 react@19 react-dom@19 zustand@5 ${morePackages}`,
    files: {
      ...examplesOf('docs/view-models.md'),
      'confirm.ts': examplesOf('docs/guide.md')['confirm.ts'],
      'ConfirmDialog.tsx': examplesOf('docs/frameworks.md')['ConfirmDialog.tsx'],
      'index.html': html('/index.tsx'),
      'index.tsx': MAIN,
      'vite.config.js': VITE_CONFIG,
    },
  });

test("the built app searches, confirms, undoes and exports, and its page has none of the worker's code", async () => {
  const app = await makeOrdersApp();
  await app.run('npx vite build');
  const assets = join(app.root, 'dist/assets');
  const withWorkerCode = readdirSync(assets).filter((name) =>
    readFileSync(join(assets, name), 'utf8').includes('Remove order'),
  );
  expect(withWorkerCode).toEqual([expect.stringMatching(/^app\.worker/)]);

  const page = await visit(await app.serve('dist'));
  const button = (name) => page.getByRole('button', { name, exact: true });
  const rowsAre = (count) => until(async () => (await page.locator('li').count()) === count);
  await rowsAre(1000);
  await button('Export').click();
  await button('Cancel').click();
  await button('Export').waitFor();
  expect(await page.getByRole('link').count()).toBe(0);

  await page.getByLabel('Search').pressSequentially('tea 99');
  await rowsAre(6);
  await page.locator('#order-993').click();
  await button('Yes').click();
  await rowsAre(5);
  await button('Undo').click();
  await page.locator('#order-993:focus').waitFor();

  await button('Export').click();
  const csv = await page
    .getByRole('link')
    .evaluate(({ href }) => fetch(href).then((response) => response.text()));
  expect(csv.trim().split('\n')).toEqual([
    'id,item',
    ...[99, 991, 993, 995, 997, 999].map((id) => `${id},green tea ${id}`),
  ]);
});

test('under vite dev, editing the file that calls connectModels leaves one worker', async () => {
  const app = await makeOrdersApp();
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

test("the docs' tests of the view-model and of its components pass under Vitest with jsdom", async () => {
  const app = await makeOrdersApp('vitest@4.1 jsdom@26 @testing-library/react@16 @testing-library/dom@10');
  await app.run('npx vitest run --reporter json --outputFile results.json');
  expect(JSON.parse(app.read('results.json'))).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
});
