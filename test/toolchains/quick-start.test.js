// Follows docs/quick-start.md as it is written, and looks for what it says the reader should see.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { examplesIn } from '../../scripts/doc-examples.js';
import { run } from '../support/shell.js';
import { until } from '../support/waiting.js';
import { appIn, visit } from './app.js';

const [, ...steps] = readFileSync('docs/quick-start.md', 'utf8').split(/^## /m);

test('the quick start goes from an empty folder to a call, state and a command', async () => {
  const commands = steps[0].match(/```sh\n([^]*?)\n```/)[1].split('\n');
  const serve = commands.pop();
  const folder = mkdtempSync(join(inject('scratch'), 'empty-'));
  await run(commands.join(' && ').replace('git+file:///path/to/the/clone', inject('tarball')), {
    cwd: folder,
  });
  const app = appIn(join(folder, 'tea-shop'));
  const url = await app.start(`${serve} -- --host 127.0.0.1 --port $PORT --strictPort`);
  // While Vite restarts, the page tries to reach it.
  const page = await visit(url, [/WebSocket connection|ERR_CONNECTION_REFUSED/]);
  await page.locator('#root h1').waitFor();

  /** Vite reloads the page when it finds a new import, and a click before that is lost. So is the cart. */
  const clickUntil = (text) =>
    until(async () => {
      await page.getByRole('button', { name: 'Add tea' }).click();
      return page.getByText(text).isVisible();
    });

  const reloaded = page.waitForEvent('load');
  app.write(examplesIn(steps[0]));
  await reloaded;
  app.write(examplesIn(steps[1]));
  app.write(examplesIn(steps[2]));
  await page.getByText('In the cart: 0').waitFor();
  await clickUntil('Added tea');
  await page.evaluate('window.isSamePage = true');
  app.edit('src/cart.ts', 'Added', 'Bought');
  await page.getByText('In the cart: 0').waitFor();
  await page.getByRole('button', { name: 'Add tea' }).click();
  await page.getByText('Bought tea').waitFor();
  expect(await page.evaluate('window.isSamePage')).toBe(true);

  await app.run('npm run build');
  const built = await visit(await app.serve('dist'));
  await built.getByRole('button', { name: 'Add tea' }).click();
  await built.getByText('Bought tea').waitFor();
  expect(await built.getByRole('heading').textContent()).toBe('In the cart: 1');
});
