// The hooks in the frameworks' newer modes of rendering.
import { expect, test } from 'vitest';
import { html, makeApp, visit } from './app.js';

test.each([
  ["Vue's Vapor mode", 'vapor', '--legacy-peer-deps vue@3.6.0-rc.9 @vitejs/plugin-vue@6'],
  ["Svelte's async mode", 'async-svelte', 'svelte@5 @sveltejs/vite-plugin-svelte@7'],
])(
  'in %s, the hooks follow their model, write nothing back, and show state before a command',
  async (_, template, packages) => {
    const app = await makeApp({
      packages: `vite@8 zustand@5 ${packages}`,
      template,
      files: { 'index.html': html('/app.js') },
    });
    app.copy('notes');
    await app.run('npx vite build');
    const page = await visit(await app.serve('dist'));
    const textOf = (selector) =>
      expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 });
    await textOf('h1').toEqual(['Note 1']);
    for (const text of ['First', 'Second', 'Third']) {
      await page.locator('input').fill(text);
      await textOf('output').toEqual([text]);
    }
    await textOf('p').toEqual(['large']);
    await page.getByText('Theme light').click();
    await page.getByText('Theme dark').waitFor();
    await page.getByText('Next').click();
    await textOf('h1').toEqual(['Note 2']);
    await page.getByText('Toggle').click();
    await textOf('h1').toEqual([]);
    await page.getByText('Next').click();
    await page.getByText('Toggle').click();
    await textOf('h1').toEqual(['Note 3']);
    expect(await page.locator('input').inputValue()).toBe('Note 3');
  },
);
