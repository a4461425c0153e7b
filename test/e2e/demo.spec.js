import { readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { heldUpright, picture, rightEdge } from './photos.js';

let errors;
test.beforeEach(async ({ page }) => {
  errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto('/');
});
test.afterEach(() => expect(errors).toEqual([]));

const button = (page, name) => page.getByRole('button', { name });
const openLab = (page) => page.getByText('See what the relay is for').click();
const toasts = (page) => page.locator('.toast span');

async function choose(page, files) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'Choose photos').click(),
  ]);
  await chooser.setFiles(files);
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return [file.suggestedFilename(), readFileSync(await file.path(), 'latin1')];
}

test('by keyboard alone: samples, a photo, delete, Undo and back', async ({ page }) => {
  await page.keyboard.press('Tab');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await expect(toasts(page)).toHaveText(['Shrank 6 photos']);
  await button(page, 'lagoon.jpg').press('Enter');
  await expect(page.getByRole('heading', { name: 'lagoon.jpg' })).toBeFocused();
  await page.goBack();
  await expect(button(page, 'lagoon.jpg')).toBeFocused();
  // The gallery has mounted anew, and has its thumbnails again.
  await expect(page.locator('.card canvas[width="400"]')).toHaveCount(6);
  await page.keyboard.press('Enter');
  await button(page, 'Delete').press('Enter');
  await expect(page.locator('.card')).toHaveCount(5);
  await button(page, 'Undo').press('Enter');
  await expect(page.locator('.card').nth(1)).toContainText('lagoon.jpg');
});

test('a rotated, upper-case, 50-megapixel photo comes out upright, and downloads', async ({ page }) => {
  await choose(page, [heldUpright(await picture(page, 'IMG_0001.JPG', 8660, 5774))]);
  await button(page, 'IMG_0001.JPG').click();
  await expect(page.locator('dd')).toContainText(['5774 × 8660', '1067 × 1600']);
  expect(await download(page, /^Download$/)).toEqual(['IMG_0001.webp', expect.stringMatching(/^RIFF/)]);
});

test('transparency is kept, and turns white in a JPEG', async ({ page }) => {
  await choose(page, [await picture(page, 'logo.png', 64, 64, 'image/png')]);
  await button(page, 'logo.png').click();
  expect((await rightEdge(page))[3]).toBe(0);
  await button(page, 'All photos').click();
  await page.getByLabel('Format').selectOption('JPEG');
  await button(page, 'Apply new settings').click();
  await expect(button(page, 'Apply new settings')).toBeHidden();
  await button(page, 'logo.png').click();
  expect(await rightEdge(page)).toEqual([255, 255, 255, 255]);
});

test('each file that cannot be decoded gets a toast, the rest go on, and names stay text', async ({
  page,
}) => {
  const good = await picture(page, '<img src=x onerror=boom()>.jpg', 1200, 900);
  const bad = {
    'empty.jpg': Buffer.alloc(0),
    'truncated.jpg': good.buffer.subarray(0, good.buffer.length / 2),
    '<b>notes</b>.txt': Buffer.from('text'),
    'phone.heic': Buffer.from('\0\0\0\x18ftypheic'),
  };
  await choose(page, [
    ...Object.entries(bad).map(([name, buffer]) => ({ name, buffer, mimeType: 'image/jpeg' })),
    good,
  ]);
  await expect(toasts(page)).toContainText([...Object.keys(bad), 'Shrank 1 photo']);
  await expect(page.locator('.card strong')).toHaveText([good.name]);
  await expect(page.locator('img, b')).toHaveCount(0);
});

test('200 dropped files of one name are all shrunk, and all in the archive', async ({ page }) => {
  const bytes = [...(await picture(page, '', 320, 240)).buffer];
  await page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    for (let n = 0; n < 200; n++) dataTransfer.items.add(new File([new Uint8Array(bytes)], 'same.jpg'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, bytes);
  await expect(page.locator('.card canvas[width="320"]')).toHaveCount(200);
  const [name, archive] = await download(page, 'Download all');
  expect([name, new Set(archive.match(/(?<=\0)(\d+-)?same\.webp/g)).size]).toEqual(['photos.zip', 200]);
});

test('a batch can be cancelled, and another started', async ({ page }) => {
  await button(page, 'Try samples').click({ clickCount: 3 });
  await button(page, 'Cancel').click();
  await expect(page.locator('#progress')).toBeHidden();
  await choose(page, [await picture(page, 'next.jpg', 64, 64)]);
  await expect(toasts(page)).toHaveText(['Cancelled', 'Shrank 1 photo']);
  expect(await page.locator('.card').count()).toBeLessThan(18);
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
  await expect(page.locator('.card canvas[width="400"]')).toHaveCount(6);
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
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
});
