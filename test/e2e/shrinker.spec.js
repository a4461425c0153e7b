import { expect } from '@playwright/test';
import { test } from './fixtures.js';
import { animatedGif, animatedWebp, heldUpright, picture, rightEdge, thumbnailWidths } from './photos.js';
import { button, choose, download, openLab, toasts } from './shrinker.js';

test.beforeEach(({ page }) => page.goto('/'));

test('by keyboard alone: samples, a photo, delete, Undo and back', async ({ page }) => {
  for (const name of ['issue tracker', 'Choose photos', 'Try samples']) {
    await page.keyboard.press('Tab');
    await expect(page.locator(':focus')).toHaveText(name);
  }
  await page.keyboard.press('Enter');
  await expect(toasts(page)).toHaveText(['Shrank 6 photos']);
  await button(page, 'lagoon.jpg').press('Enter');
  await expect(page.getByRole('heading', { name: 'lagoon.jpg' })).toBeFocused();
  await page.evaluate('history.back()');
  await expect(button(page, 'lagoon.jpg')).toBeFocused();
  // The gallery has mounted anew, and has its thumbnails again.
  await expect.poll(() => thumbnailWidths(page)).toEqual(Array(6).fill(400));
  await page.keyboard.press('Enter');
  await button(page, 'Delete').press('Enter');
  await expect(page.locator('.card')).toHaveCount(5);
  await expect(button(page, 'Undo')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(page.locator('.card').nth(1)).toContainText('lagoon.jpg');
  await expect(button(page, 'lagoon.jpg')).toBeFocused();
});

test('a rotated, upper-case, 50-megapixel photo comes out upright, and downloads', async ({
  page,
  takeDownload,
}) => {
  await choose(page, [heldUpright(await picture(page, 'IMG_0001.JPG', 8660, 5774))]);
  await button(page, 'IMG_0001.JPG').click();
  await expect(page.locator('dd')).toContainText(['5774 × 8660', '1067 × 1600']);
  expect(await download(page, /^Download$/, takeDownload)).toEqual([
    'IMG_0001.webp',
    expect.stringMatching(/^RIFF/),
  ]);
});

test('transparency is kept, and turns white in a JPEG', async ({ page }) => {
  await choose(page, [await picture(page, 'logo.png', 2000, 2000, 'image/png')]);
  await button(page, 'logo.png').click();
  expect((await rightEdge(page))[3]).toBe(0);
  await button(page, 'All photos').click();
  await page.getByLabel('Format').selectOption('JPEG');
  await expect(button(page, 'Apply new settings')).toBeVisible();
  await page.getByLabel('Quality').press('Tab');
  await page.keyboard.press('Enter');
  await expect(button(page, 'Apply new settings')).toBeHidden();
  await expect(button(page, 'Download all')).toBeFocused();
  await button(page, 'logo.png').click();
  await expect(page.locator('dd').last()).toContainText('% smaller');
  expect(await rightEdge(page)).toEqual([255, 255, 255, 255]);
});

test('files that cannot be decoded get one summary with each cause, the rest go on, and names stay text', async ({
  page,
}) => {
  const good = await picture(page, '<img src=x onerror=boom()>.jpg', 1200, 900);
  const bad = {
    'empty.jpg': Buffer.alloc(0),
    'truncated.jpg': good.buffer.subarray(0, good.buffer.length / 2),
    '<b>notes</b>.txt': Buffer.from('text'),
    'phone.heic': Buffer.from('\0\0\0\x18ftypheic'),
    'scan.tif': Buffer.from('II*\0\x08\0\0\0'),
    'logo.svg': Buffer.from('<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>'),
  };
  await choose(page, [
    ...Object.entries(bad).map(([name, buffer]) => ({ name, buffer, mimeType: 'image/jpeg' })),
    good,
  ]);
  await expect(toasts(page)).toHaveText(['Shrank 1 photo. Could not read 6 files']);
  await expect(page.locator('.toast li')).toHaveText([
    /^empty.jpg: .*empty/,
    /^truncated.jpg: .*incomplete/,
    /^<b>notes<.b>.txt: .*no image/,
    /HEIC.*Export/,
    /TIFF.*Export/,
    /SVG/,
  ]);
  await expect(page.locator('.card strong')).toHaveText([good.name]);
  await expect(page.locator('img[src=x], b')).toHaveCount(0);
});

test('200 dropped files of one name are all shrunk, and all in the archive', async ({
  page,
  takeDownload,
}) => {
  const bytes = [...(await picture(page, '', 320, 240)).buffer];
  await page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    for (let n = 0; n < 200; n++) dataTransfer.items.add(new File([new Uint8Array(bytes)], 'same.jpg'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, bytes);
  await expect(toasts(page)).toHaveText(['Shrank 200 photos']);
  await expect.poll(() => thumbnailWidths(page)).toEqual(Array(200).fill(320));
  const [name, archive] = await download(page, 'Download all', takeDownload);
  expect([name, new Set(archive.match(/(?<=\0)(\d+-)?same\.webp/g)).size]).toEqual(['photos.zip', 200]);
});

test('a batch can be cancelled, and another started', async ({ page }) => {
  await choose(page, Array(100).fill(await picture(page, 'large.jpg', 4000, 3000)));
  await button(page, 'Cancel').click();
  await expect(page.locator('#progress')).toBeHidden();
  await choose(page, [await picture(page, 'next.jpg', 640, 640)]);
  await expect(toasts(page)).toHaveText([/^Cancelled/, 'Shrank 1 photo']);
  expect(await page.locator('.card').count()).toBeLessThan(100);
});

test('toasts wait for an unmounted toaster, and outlive a killed worker', async ({ page }) => {
  await openLab(page);
  await page.getByLabel('Toaster is mounted').uncheck();
  await button(page, 'Send a toast').click({ clickCount: 2 });
  await expect(page.getByText('2 waiting')).toBeVisible();
  await button(page, 'Kill the worker').click();
  await page.getByLabel('Toaster is mounted').check();
  await expect(toasts(page)).toHaveCount(2);
  await button(page, 'Restart the worker').click();
  await button(page, 'Send 100,000 commands').click();
  await expect(page.getByText('100000 of 100000 arrived')).toBeVisible();
});

test("the same view-model runs on the page's thread", async ({ page }) => {
  await openLab(page);
  await page.getByLabel("Run on the page's thread").check();
  await expect.poll(() => page.workers().length).toBe(0);
  await button(page, 'Try samples').click();
  await expect.poll(() => thumbnailWidths(page)).toEqual(Array(6).fill(400));
});

test('preferences are live in a second tab, and survive a reload', async ({ page, context }) => {
  const second = await context.newPage();
  await second.goto('/');
  await page.getByLabel('Longest side').selectOption('640');
  await page.getByLabel('Quality').fill('50');
  await expect(second.getByLabel('Longest side')).toHaveValue('640');
  await expect(second.getByLabel('Quality')).toHaveValue('50');
  await page.reload();
  await expect(page.getByLabel('Longest side')).toHaveValue('640');
});

test('at the width of a phone, nothing sticks out', async ({ page }) => {
  await page.setViewportSize({ width: 320, height: 640 });
  await openLab(page);
  await choose(page, [await picture(page, `${'long'.repeat(40)}.jpg`, 2000, 100)]);
  await button(page, 'longlong').click();
  await expect(page.locator('.detail img')).toBeVisible();
  await expect(page.getByRole('cell', { name: 'krelay.navigation.push' })).toBeVisible();
  const hiddenWidths = (elements) => elements.map((it) => it.scrollWidth - it.clientWidth);
  expect(await page.locator('html, .scroll').evaluateAll(hiddenWidths)).toEqual([0, 0, 0, 0, 0]);
});

test('an original is kept if it is smaller or animated, and its card says why', async ({
  page,
  takeDownload,
}) => {
  await page.getByLabel('Format').selectOption('PNG');
  const small = await picture(page, 'small.webp', 600, 600, 'image/webp');
  const still = { ...animatedGif(1), name: 'still.gif' };
  await choose(page, [small, still, animatedGif(2), animatedWebp(small, 600)]);
  await expect(toasts(page)).toHaveText(['Kept 4 originals']);
  await expect(page.locator('.kept .change')).toHaveText([
    /is smaller/,
    /is smaller/,
    /animation/,
    /animation/,
  ]);
  await button(page, 'small.webp').click();
  expect(await download(page, /^Download$/, takeDownload)).toEqual([
    'small.webp',
    small.buffer.toString('latin1'),
  ]);
});

test('six presses move the quality slider six steps while the worker is busy', async ({ page }) => {
  await button(page, 'Try samples').click();
  await expect(page.locator('#progress')).toBeVisible();
  await page.getByLabel('Quality').focus();
  for (let press = 0; press < 6; press++) await page.keyboard.press('ArrowLeft', { delay: 120 });
  await expect(toasts(page)).toHaveText(['Shrank 6 photos']);
  await expect(page.getByLabel('Quality')).toHaveValue('50');
});

test('a killed worker takes its buttons and its Undo along, and its notice is in view', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 640 });
  await choose(page, [await picture(page, 'one.jpg', 640, 640), await picture(page, 'two.jpg', 640, 640)]);
  await button(page, 'one.jpg').click();
  await button(page, 'Delete').click();
  await expect(button(page, 'Undo')).toBeVisible();
  await openLab(page);
  await button(page, 'Kill the worker').press('Enter');
  await expect(page.getByRole('alert')).toContainText('The worker has stopped. Its photos went with it.');
  await expect(page.getByRole('alert')).toBeInViewport({ ratio: 1 });
  await expect(page.locator('button:enabled:visible')).toHaveText([
    'Restart the worker',
    'Pause',
    'Export JSON',
  ]);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'No photos' })).toBeVisible();
  await expect(page.getByText("The host's status: ready")).toBeVisible();
});

test('names in the archive are ones that Windows can unpack', async ({ page, takeDownload }) => {
  const photo = await picture(page, '', 640, 640);
  await choose(
    page,
    ['<a> "b"?.jpg', 'CON.jpg', 'dots...jpg'].map((name) => ({ ...photo, name })),
  );
  await expect(toasts(page)).toHaveText(['Shrank 3 photos']);
  const [, archive] = await download(page, 'Download all', takeDownload);
  expect(new Set(archive.match(/(?<=\0)[ -~]+\.webp/g))).toEqual(
    new Set(['_a_ _b__.webp', 'CON_.webp', 'dots.webp']),
  );
});
