// What a user of the photo shrinker does by accident, or in an order that nobody had in mind.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { failFirstWorker, test } from './fixtures.js';
import { animatedGif, noise, picture } from './photos.js';
import { button, choose, download, openLab, toasts } from './shrinker.js';

const cards = (page) => page.locator('.card strong');
const clickTwice = (locator) => locator.evaluate((it) => [it.click(), it.click()]);

async function add(page, name) {
  await choose(page, [await picture(page, name, 640, 640)]);
  await expect(button(page, name)).toBeVisible();
}

test('a picture that is pressed, moved and let go starts no drag, and adds no photo', async ({ page }) => {
  await page.goto('/');
  await add(page, 'one.jpg');
  await page.evaluate(() => addEventListener('dragstart', () => (window.wasDragged = true)));
  for (const selector of ['.card img', '.detail img']) {
    await page.locator(selector).hover({ position: { x: 20, y: 20 } });
    await page.mouse.down();
    const { x, y } = await page.locator(selector).boundingBox();
    await page.mouse.move(x + 60, y + 20, { steps: 8 });
    await page.mouse.up();
    expect(await page.evaluate('window.wasDragged')).toBeUndefined();
  }
  await button(page, 'All photos').click();
  await add(page, 'two.jpg');
  await expect(cards(page)).toHaveText(['one.jpg', 'two.jpg']);
});

test('an original that was kept downloads after its file has been renamed', async ({ page, takeDownload }, {
  outputDir,
}) => {
  await page.goto('/');
  const { buffer } = animatedGif(2);
  mkdirSync(outputDir, { recursive: true });
  writeFileSync(`${outputDir}/moving.gif`, buffer);
  await choose(page, [`${outputDir}/moving.gif`]);
  await expect(toasts(page)).toHaveText(['Kept 1 original']);
  renameSync(`${outputDir}/moving.gif`, `${outputDir}/renamed.gif`);
  expect(await download(page, 'Download all', takeDownload)).toEqual([
    'photos.zip',
    expect.stringContaining(`moving.gif${buffer.toString('latin1')}`),
  ]);
  await page.getByLabel('Longest side').selectOption('640');
  await button(page, 'Apply new settings').click();
  await expect(page.locator('.toast li')).toHaveText([/^moving\.gif: .*moved or changed/]);
});

test('two clicks on Try samples, or on Apply new settings, make one run', async ({ page }) => {
  await page.goto('/');
  await clickTwice(button(page, 'Try samples'));
  await expect(toasts(page)).toHaveText(['Shrank 6 photos']);
  await button(page, 'Dismiss').click();
  await page.getByLabel('Longest side').selectOption('640');
  await clickTwice(button(page, 'Apply new settings'));
  await expect(toasts(page)).toHaveText(['Shrank 6 photos']);
  await expect(cards(page)).toHaveCount(6);
});

test('Cancel names the bad files that were tried', async ({ page }) => {
  await page.goto('/');
  const bad = ['first.jpg', 'second.jpg'].map((name) => ({
    name,
    mimeType: 'image/jpeg',
    buffer: Buffer.from('text'),
  }));
  await choose(page, [...bad, ...Array(100).fill(await picture(page, 'large.jpg', 4000, 3000))]);
  await expect(page.locator('#progress')).toContainText('large.jpg');
  await button(page, 'Cancel').click();
  await expect(toasts(page)).toHaveText([/^Cancelled\. .*Could not read 2 files$/]);
  await expect(page.locator('.toast li')).toHaveText([/^first\.jpg: /, /^second\.jpg: /]);
});

test('a large JPEG gets the size that was chosen, though its PNG has more bytes', async ({ page }) => {
  await page.goto('/');
  await page.getByLabel('Format').selectOption('PNG');
  await choose(page, [await noise(page, 'large.jpg', 3000, 2000)]);
  await button(page, 'large.jpg').click();
  await expect(page.locator('dd')).toHaveText([/^3000 × 2000/, /^1600 × 1067/, /^\d+% larger$/]);
});

test('a setting that is changed during a batch outlasts a reload that follows at once', async ({ page }) => {
  await page.goto('/');
  for (const size of ['640', '1024', '2560']) {
    await button(page, 'Try samples').click();
    await expect(page.locator('#progress')).toBeVisible();
    const loaded = page.waitForEvent('load');
    await page.getByLabel('Longest side').evaluate((select, size) => {
      select.value = size;
      select.dispatchEvent(new Event('input', { bubbles: true }));
      location.reload();
    }, size);
    await loaded;
    await choose(page, [await picture(page, 'wide.jpg', 3000, 30)]);
    await button(page, 'wide.jpg').click();
    await expect(page.locator('dd').nth(1)).toContainText(`${size} ×`);
    await button(page, 'All photos').click();
  }
});

test('where storage is blocked, the settings still apply, and the user hears once that they are not kept', async ({
  page,
}) => {
  await page.addInitScript(() => delete window.indexedDB);
  await page.goto('/');
  await page.getByLabel('Longest side').selectOption('640');
  await expect(toasts(page)).toHaveText(['This browser will not remember your settings.']);
  await page.getByLabel('Format').selectOption('JPEG');
  await choose(page, [await picture(page, 'wide.jpg', 3000, 300)]);
  await expect(toasts(page)).toHaveText([/not remember/, 'Shrank 1 photo']);
  await button(page, 'wide.jpg').click();
  await expect(page.locator('dd').nth(1)).toContainText('640 × 64');
});

test('a toast that has waited through a restart offers no Undo', async ({ page }) => {
  await page.goto('/');
  await add(page, 'one.jpg');
  await openLab(page);
  await page.getByLabel('Toaster is mounted').uncheck();
  await button(page, 'one.jpg').click();
  await button(page, 'Delete').click();
  await expect(page.getByText('1 waiting')).toBeVisible();
  await button(page, 'Kill the worker').click();
  await button(page, 'Restart the worker').click();
  await add(page, 'two.jpg');
  await page.getByLabel('Toaster is mounted').check();
  await expect(toasts(page)).toContainText(['Deleted one.jpg']);
  expect(await button(page, 'Undo').count()).toBe(0);
});

test('the address of a photo from before a reload opens no other photo', async ({ page }) => {
  await page.goto('/');
  await add(page, 'one.jpg');
  await button(page, 'one.jpg').click();
  await button(page, 'All photos').click();
  await expect(cards(page)).toHaveCount(1);
  await page.reload();
  await add(page, 'two.jpg');
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener('popstate', () => resolve());
        history.back();
      }),
  );
  await expect.poll(() => page.evaluate('location.hash')).toBe('');
  await expect(cards(page)).toHaveText(['two.jpg']);
});

test('a worker that does not load gets a plain sentence, and another try', async ({ page, errors }) => {
  await failFirstWorker(page);
  await page.goto('/');
  await expect(page.getByRole('alert').locator('p')).toHaveText(
    'The app could not load. Check your connection, and try again.',
  );
  await expect
    .poll(() => errors.map(({ message }) => message))
    .toContainEqual(expect.stringContaining('failed to start'));
  await button(page, 'Restart the worker').click();
  await add(page, 'one.jpg');
  errors.length = 0;
});

test('on a phone, the inspector shows the row of a toast that waits with no scrolling', async ({ page }) => {
  await page.goto('/');
  await page.setViewportSize({ width: 390, height: 700 });
  await openLab(page);
  await page.getByLabel('Toaster is mounted').uncheck();
  await button(page, 'Send a toast').click();
  const row = page.getByRole('table', { name: 'Features' }).locator('tr.waiting');
  await expect(row).toContainText('toast');
  const hiddenHeight = (it) =>
    it.getBoundingClientRect().bottom - it.closest('.scroll').getBoundingClientRect().bottom;
  expect(await row.evaluate(hiddenHeight)).toBeLessThanOrEqual(0);
});

test('the inspector counts one call, and its filter finds a replay and keeps the chosen state', async ({
  page,
}) => {
  await page.goto('/');
  await openLab(page);
  await page.getByLabel('Toaster is mounted').uncheck();
  await button(page, 'Send a toast').click();
  await expect(page.getByText(/: 1\scall · .*1\swaiting/)).toBeVisible();
  await page.getByLabel('Toaster is mounted').check();
  await page.getByLabel('State of').selectOption('app › shrinker');
  await page.getByLabel('Filter').pressSequentially('replay');
  await expect(page.getByRole('table', { name: 'Timeline' }).locator('tbody tr')).toHaveText([
    /toast\.show.*replayed$/,
  ]);
  await expect(page.getByLabel('State of')).toHaveValue('app › shrinker');
  await expect(page.locator('pre')).toContainText('photos');
});

test('a file that is cut short is refused, though a browser may decode its first half', async ({ page }) => {
  await page.goto('/');
  const files = [];
  for (const type of ['jpeg', 'png', 'webp']) {
    const whole = await noise(page, `whole.${type}`, 300, 300, `image/${type}`);
    const { buffer } = whole;
    files.push({ ...whole, name: `half.${type}`, buffer: buffer.subarray(0, buffer.length / 2) });
    // A phone appends a short film to its photo.
    files.push({ ...whole, buffer: Buffer.concat([buffer, Buffer.from('ffda00ff', 'hex')]) });
  }
  files.push({ ...animatedGif(2), name: 'half.gif', buffer: animatedGif(2).buffer.subarray(0, -3) });
  await choose(page, files);
  await expect(page.locator('.toast li')).toHaveText([
    /^half.jpeg: .*incomplete/,
    /^half.png: .*incomplete/,
    /^half.webp: .*incomplete/,
    /^half.gif: .*incomplete/,
  ]);
  await expect(cards(page)).toHaveText(['whole.jpeg', 'whole.png', 'whole.webp']);
});
