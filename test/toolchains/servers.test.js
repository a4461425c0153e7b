// Production builds, rendered on the server and hydrated.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { examplesOf, FIRST_COMMAND } from '../../scripts/doc-examples.js';
import { makeApp, visit, VITE_DEV } from './app.js';

const { 'features.ts': features, 'login.worker.ts': worker } = FIRST_COMMAND;
const counter = (name) => readFileSync(new URL(`apps/counter/${name}`, import.meta.url), 'utf8');
const sharedIn = (folder) => ({
  [`${folder}/counter.js`]: counter('counter.js'),
  [`${folder}/counter.worker.js`]: counter('counter.worker.js'),
  [`${folder}/features.ts`]: features,
  [`${folder}/settings.ts`]: examplesOf('docs/settings.md')['settings.ts'],
  [`${folder}/login.worker.ts`]: `import { settings } from './settings';\n${worker}\nvoid settings.sync();`,
});

async function expectToHydrate(url) {
  const rendered = await (await fetch(url)).text();
  for (const text of ['No message yet', 'class="light"', 'Count 0']) expect(rendered).toContain(text);
  const page = await visit(url);
  await page.getByText('Welcome back').waitFor();
  await page.getByText('Count 41').click();
  await page.getByText('Count 42').waitFor();
  await page.locator('button.light').click();
  await page.waitForFunction("localStorage.getItem('krelay-settings:app')");
  await page.reload();
  await page.locator('button.dark').waitFor();

  const headingOf = async (query) =>
    (await (await fetch(`${url}issue/7${query}`)).text()).match(/<h1>(.*?)</)[1];
  const headings = await Promise.all(['?title=First', '?title=Second', ''].map(headingOf));
  expect([...headings, await headingOf('')]).toEqual(['First', 'Second', 'Blank', 'Blank']);
  await page.goto(`${url}issue/7?title=Third`);
  await page.getByText('Worker 7 got Third').waitFor();
}

test('a Next.js app, whose server component imports krelay/react too', async () => {
  const app = await makeApp({
    packages: 'zustand@5 next@16 react@19 react-dom@19 typescript@5.9 @types/react@19 @types/node@20',
    template: 'next',
    files: sharedIn('app'),
  });
  await app.run('npx next build');
  await expectToHydrate(await app.start('npx next start --hostname 127.0.0.1 --port $PORT'));
});

test('a SvelteKit app with the Vite plugin', async () => {
  const app = await makeApp({
    packages:
      'zustand@5 @sveltejs/kit@2 @sveltejs/adapter-node@5 @sveltejs/vite-plugin-svelte@7 svelte@5 vite@8',
    template: 'sveltekit',
    files: sharedIn('src/routes'),
  });
  await app.run('npx vite build');
  const url = await app.start('node build');
  await expectToHydrate(url);

  // With `keepMs: 0`, each instance opens once and ends with its screen. None opens for the route that has no id.
  const page = await visit(`${url}note/1`);
  await page.getByText('Next').click();
  await page.getByText('Note 2').waitFor();
  await page.getByText('Home').click();
  await page.getByText('Count 41').waitFor();
  await expect.poll(() => page.evaluate('readEvents()')).toEqual(['open 1', 'open 2', 'end 1', 'end 2']);
  expect(await page.evaluate('shown')).toEqual(['Note 1', 'Note 2']);

  const inDevelopment = await visit(await app.start(VITE_DEV));
  await inDevelopment.getByText('Count 41').waitFor();
  await inDevelopment.getByText('Welcome back').waitFor();
  await inDevelopment.evaluate('window.isSamePage = true');
  app.edit('src/routes/counter.worker.js', '41', '71');
  await inDevelopment.getByText('Count 71').waitFor();
  expect(await inDevelopment.evaluate('window.isSamePage')).toBe(true);
});

test('the first run of a React Router app in development loads once, though Vite scans none of its routes', async () => {
  const app = await makeApp({
    packages:
      'zustand@5 @react-router/dev@7 @react-router/node@7 react-router@7 react@19 react-dom@19 isbot@5 vite@8',
    template: 'react-router',
    files: { 'app/counter.js': counter('counter.js'), 'app/counter.worker.js': counter('counter.worker.js') },
  });
  const page = await visit(
    await app.start('npx react-router dev --host 127.0.0.1 --port $PORT --strictPort'),
  );
  await page.getByText('Count 41').click();
  await page.getByText('Count 42').waitFor();
  expect(await page.evaluate("performance.getEntriesByType('navigation')[0].type")).toBe('navigate');
});

test("krelay/react can be imported under React's server condition", async () => {
  const script = "console.log(typeof (await import('krelay/react')).useFeature);";
  const app = await makeApp({ packages: 'react@19', files: { 'server.js': script } });
  expect(await app.run('node --conditions=react-server server.js')).toBe('function\n');
});
