// Files as people really save them give their issues, or a message that names the cause.
import { expect } from '@playwright/test';
import { test } from './fixtures.js';
import { button, pick, rows } from './tracker.js';

async function outcomeOf(page, content) {
  await pick(page, content);
  const outcome = await page.getByRole('alert').textContent();
  await button(page, 'Close').click();
  return outcome;
}

test('a description of two lines is one issue, and a column with no name is said to be left out', async ({
  page,
}) => {
  await page.goto('/issues?query=zebra');
  const file = 'Title,Status,Description,\nA zebra,Open,"Open, then close\nthe menu",Soon\n';
  expect(await outcomeOf(page, file)).toBe(
    'Imported 1 issue. These columns were left out: Description, column 4 (no name).',
  );
  await expect(rows(page).getByRole('link')).toHaveText(['A zebra']);
});

test("Excel's files in UTF-8 and UTF-16 keep their accents, below a heading", async ({ page }) => {
  await page.goto('/issues?query=zèbre&sort=oldest');
  const fileOf = (name, delimiter) =>
    `\uFEFFOur issues;\r\nTitle;Status\r\nZèbre, ${name};Closed\r\n`.replaceAll(';', delimiter);
  for (const file of [
    fileOf('UTF-8', ';'),
    Buffer.from(fileOf('little-endian', '\t'), 'utf16le'),
    Buffer.from(fileOf('big-endian', '\t'), 'utf16le').swap16(),
  ]) {
    expect(await outcomeOf(page, file)).toBe('Imported 1 issue. Left out 1 row above the header.');
  }
  await expect(rows(page).getByRole('link')).toHaveText([
    'Zèbre, UTF-8',
    'Zèbre, little-endian',
    'Zèbre, big-endian',
  ]);
});

test('a file in another encoding, or a workbook, is refused with the way to save it', async ({ page }) => {
  await page.goto('/issues');
  for (const file of [
    Buffer.from('Title\nCafé für alle', 'latin1'),
    Buffer.from('Title\nNo byte order mark', 'utf16le'),
    'PK\x03\x04\x14\0',
  ]) {
    expect(await outcomeOf(page, file)).toMatch(
      /^This file is not CSV in UTF-8.* CSV UTF-8\. Nothing was changed\.$/,
    );
  }
});

test('a file past the limit is refused', async ({ page }) => {
  await page.goto('/issues');
  await page.locator('[type=file]').evaluate((input) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(50e6 + 1)], 'large.csv'));
    input.files = transfer.files;
    input.dispatchEvent(new Event('change', { bubbles: true }));
  });
  await expect(page.getByRole('alert')).toHaveText(
    'This file has over 50 MB. Split it. Nothing was changed.',
  );
});
