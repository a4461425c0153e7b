// The app in `apps/plugin`, which has a little of all that the Vite plugin meets.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect } from 'vitest';
import { makeApp } from './app.js';

export const VITE_VERSIONS = ['6.4', '7.3', '8'];

/** Installs the app once for a group of tests. Each test finds its files as they were, and nothing of Vite's. */
export function usePluginApp(version, packages = '') {
  const app = {};
  beforeAll(async () => {
    Object.assign(
      app,
      await makeApp({ packages: `vite@${version} zustand@5 ${packages}`, template: 'plugin' }),
    );
  });
  beforeEach(() => {
    app.copy('plugin');
    rmSync(join(app.root, 'node_modules/.vite'), { recursive: true, force: true });
  });
  return app;
}

export const configWith = (members, plugin = 'krelay()') => ({
  'vite.config.js': `import { krelay } from 'krelay/vite';\nexport default { plugins: [${plugin}], ${members} };`,
});

export const expectText = (page, id, text) =>
  expect.poll(() => page.locator(`#${id}`).textContent(), { timeout: 30_000 }).toBe(text);

export async function expectHostsToRun(page) {
  await expectText(page, 'note', 'empty, version 0');
  await expectText(page, 'second', 'Second: Text of both threads.');
  await expectText(page, 'shared', 'Text of both threads. version 0');
}

export async function expectAllToWork(page) {
  const color = () => page.evaluate('getComputedStyle(document.body).color');
  await expectHostsToRun(page);
  expect(await page.evaluate('tools.describe()')).toBe('Hello: Text of both threads.');
  expect(await page.evaluate('tools.work()')).toBe('Lazy work on: Text that both load later');
  expect(await page.evaluate('tools.failLazily().catch((error) => error.message)')).toBe(
    'The lazy module failed',
  );
  expect(await color()).toBe('rgb(1, 2, 3)');
  expect(await page.evaluate('loadScreen().then((screen) => screen.lazyText)')).toBe(
    'Text that both load later',
  );
  expect(await color()).toBe('rgb(4, 5, 6)');
  expect(await page.evaluate('Promise.all([askPlain(), askClassic()])')).toEqual([
    'Plain: 25',
    'A classic worker',
  ]);
}
