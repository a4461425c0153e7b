// The tracker says what is saved and what is not, and keeps the user's place.
import { expect } from '@playwright/test';
import { createServer } from 'vite';
import { test } from './fixtures.js';
import { accountBar, button, heading, link, pane, pick, rows, typeInto } from './tracker.js';

const title = (page) => page.getByLabel('Title');
const toasts = (page) => page.locator('[data-sonner-toast]');

/** Within one task, so that the worker can answer nothing in between. */
const clickAtOnce = (page, ...names) =>
  page.evaluate((names) => {
    const buttons = [...document.querySelectorAll('button')];
    for (const name of names) buttons.find((it) => it.textContent === name).click();
  }, names);

const asksBeforeLeaving = (page) =>
  page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));

test('the browser asks before it leaves a title that a blocked worker has not taken', async ({ page }) => {
  await page.goto('/issues/7');
  await expect(title(page)).toBeEnabled();
  expect(await asksBeforeLeaving(page)).toBe(false);
  // No call reaches the worker any more, as if it were blocked for good.
  await page.evaluate(() =>
    [Worker, MessagePort].forEach(({ prototype }) => (prototype.postMessage = () => {})),
  );
  await title(page).press('x');
  expect(await asksBeforeLeaving(page)).toBe(true);
});

test('a letter that is typed and deleted leaves nothing unsaved', async ({ page }) => {
  await page.goto('/issues/7');
  await title(page).press('End');
  await title(page).press('x');
  await expect(pane(page, 7)).toContainText('Not saved yet');
  await title(page).press('Backspace');
  await expect(pane(page, 7)).not.toContainText('Not saved yet');
  expect(await asksBeforeLeaving(page)).toBe(false);
});

test('a sign-out tells of a save that it overtakes', async ({ page }) => {
  await page.goto('/issues/7');
  await page.getByLabel('Offline').check();
  await typeInto(title(page), 'Never saved');
  await clickAtOnce(page, 'Save', 'Sign out of Developer');
  await expect(toasts(page)).toHaveText([/before your change was confirmed\. Check whether it was saved\.$/]);
});

test('a restart that overtakes a save claims no loss, and keeps the form', async ({ page }) => {
  await page.goto('/issues/7');
  await typeInto(title(page), 'Bug');
  await expect(pane(page, 7).getByRole('status')).toContainText('five characters');
  await title(page).pressSequentially('gy');
  await expect(pane(page, 7).getByRole('status')).toBeEmpty();
  await clickAtOnce(page, 'Save', 'Restart the worker');
  await expect(toasts(page)).toHaveText([/Check whether it was saved\.$/, 'The worker has restarted.']);
  await expect(page.getByText('The worker is ready.')).toBeVisible();
  await expect(title(page)).toHaveValue('Buggy');
  await expect(pane(page, 7)).toContainText('Not saved yet');
});

test('a title is saved without the spaces around it', async ({ page }) => {
  await page.goto('/issues/7');
  await typeInto(title(page), '  A zebra ');
  await title(page).press('Enter');
  await expect(toasts(page)).toHaveText(['Saved issue 7']);
  await expect(pane(page, 7)).not.toContainText('Not saved yet');
  await page.reload();
  await expect(title(page)).toHaveValue('A zebra');
});

test("the team outlasts a reload, and is not the next account's", async ({ page }) => {
  await page.goto('/issues?view=mine');
  await page.getByLabel('My team').selectOption('Mobile');
  await page.reload();
  await expect(page.getByLabel('My team')).toHaveValue('Mobile');
  await expect(rows(page).filter({ hasText: 'Mobile' })).toHaveCount(25);
  await button(page, 'Sign out of Developer').click();
  await button(page, 'Sign in as Tester').click();
  await expect(button(page, 'Sign out of Tester')).toBeVisible();
  await expect(page.getByLabel('My team')).toHaveValue('Web');
});

test('deleting an issue returns to the search that it was opened from', async ({ page }) => {
  await page.goto('/issues?query=midnight&sort=oldest');
  await rows(page).first().getByRole('link').click();
  await link(page, 'Open another beside it').click();
  await link(page, 'Show one issue').click();
  await expect(page.getByRole('form')).toHaveCount(1);
  await button(page, 'Delete').click();
  await button(page, 'Yes, delete').click();
  await expect(heading(page)).toHaveText(['All issues 12,499']);
  await expect(page).toHaveURL(/issues\?query=midnight&sort=oldest$/);
});

test("deleting an issue does not return to the last account's search", async ({ page }) => {
  await page.goto('/issues?query=midnight');
  await rows(page).first().getByRole('link').click();
  await expect(title(page)).toBeVisible();
  await button(page, 'Sign out of Developer').click();
  await button(page, 'Sign in as Tester').click();
  await button(page, 'Delete').click();
  await button(page, 'Yes, delete').click();
  await expect(heading(page)).toHaveText(['All issues 99,999']);
  await expect(page).toHaveURL(/issues$/);
});

test('a star in the list shows before it is saved, and is taken back if its write fails', async ({
  page,
}) => {
  await page.goto('/issues');
  await button(page, 'Star issue 99999').click();
  await expect(accountBar(page)).toContainText('1 starred');
  await page.getByLabel('Offline').check();
  await button(page, 'Star issue 99998').evaluate((star) => {
    window.seen = [];
    new MutationObserver(() => window.seen.push(star.textContent)).observe(star, { attributes: true });
    star.click();
  });
  await expect(toasts(page)).toHaveText(['Nothing was changed. You are offline. Go online, and try again.']);
  await expect.poll(() => page.evaluate('window.seen')).toEqual(['★', '☆']);
  await expect(rows(page).filter({ hasText: '★' })).toHaveText([/^99999/]);
});

test('the focus stays near a button that goes or is busy', async ({ page, takeDownload }) => {
  await page.goto('/issues?query=midnight');
  await pick(page, 'Title\nA zebra');
  await button(page, 'Close').press('Enter');
  await expect(accountBar(page)).toBeFocused();
  await button(page, 'Sign out of Developer').press('Enter');
  await expect(accountBar(page)).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(button(page, 'Sign in as Developer')).toBeFocused();

  await expect(heading(page)).toHaveText('All issues 100,001');
  await button(page, 'Export CSV').press('Enter');
  await takeDownload();
  // `toBeFocused` also needs the window to have the focus, and Firefox gives that to its list of downloads.
  expect(await page.evaluate('document.activeElement.textContent')).toBe('Export CSV');
});

async function expectNoTraceOfSearch(page, origin) {
  await page.goto(`${origin}issues`);
  await typeInto(page.getByLabel('Search'), 'midnight');
  const inspector = page.locator('.krelay-inspector details');
  await expect(page.getByRole('table', { name: 'Timeline' })).toContainText('midnight');
  await button(page, 'Sign out of Developer').click();
  await expect(heading(page)).toHaveText('All issues 100,000');
  await expect(page.getByRole('table', { name: 'Timeline' })).toContainText('"query":""');
  expect(await inspector.textContent()).not.toContain('midnight');
}

test('a sign-out leaves no trace of a search in the inspector', ({ page }) =>
  expectNoTraceOfSearch(page, '/'));

test('nor does it in development, where StrictMode mounts the inspector twice', async ({ page }) => {
  const server = await createServer({ logLevel: 'error', server: { port: 0 } });
  try {
    await server.listen();
    await expectNoTraceOfSearch(page, server.resolvedUrls.local[0]);
  } finally {
    await page.close();
    await server.close();
  }
});
