import { expect } from '@playwright/test';
import { test } from './fixtures.js';
import {
  accountBar,
  blockWorker,
  button,
  heading,
  linesOf,
  link,
  pane,
  pick,
  rows,
  typeInto,
} from './tracker.js';

test('searching beside a busy worker loses no letter, and the address keeps the search, view and order', async ({
  page,
}) => {
  await page.goto('/issues');
  await expect(heading(page)).toHaveText('All issues 100,000');
  await blockWorker(page);
  await page.getByLabel('Search').pressSequentially('map flickers');
  expect(await page.getByLabel('Search').inputValue()).toBe('map flickers');
  await expect(heading(page)).toHaveText('All issues 1,299');
  await link(page, 'Open issues').click();
  await expect(heading(page)).toContainText('Open issues');
  await page.getByLabel('Sort', { exact: true }).selectOption('Oldest first');
  await expect(page).toHaveURL(/\?query=map\+flickers&view=open&sort=oldest$/);
  await page.reload();
  await expect(rows(page).first()).toContainText('19The map flickers');
  await expect(page.getByLabel('Search')).toHaveValue('map flickers');
  await button(page, 'Show more').click();
  await expect(rows(page)).toHaveCount(50);
});

test("rows never show under another view's heading", async ({ page }) => {
  await page.goto('/issues');
  await expect(rows(page)).toHaveCount(25);
  await page.evaluate(() => {
    const main = document.querySelector('main');
    const read = () => `${main.querySelector('h2').textContent}: ${main.querySelectorAll('li a').length}`;
    window.seen = new Set([read()]);
    new MutationObserver(() => window.seen.add(read())).observe(main, {
      subtree: true,
      childList: true,
      characterData: true,
    });
  });
  await blockWorker(page);
  await link(page, 'Starred issues').click();
  await expect(heading(page)).toHaveText('Starred issues 0');
  await page.goBack();
  await expect(rows(page)).toHaveCount(25);
  expect(await page.evaluate(() => [...window.seen])).toEqual([
    'All issues 100,000: 25',
    'Starred issues 0: 0',
  ]);
});

test('two panes keep their own forms beside a busy worker, which validates and saves them', async ({
  page,
}) => {
  await page.goto('/issues/7');
  await link(page, 'Open another beside it').click();
  const [first, second] = [pane(page, 7), pane(page, 6)];
  await expect(second).toBeVisible();
  await blockWorker(page);
  await second.getByLabel('Status').selectOption('Closed');
  await second.getByLabel('Urgent').check();
  await first.getByLabel('Title').clear();
  await first.getByLabel('Title').pressSequentially('A zebra in the menu');
  await first.getByLabel('Title').press('Enter');
  await expect(second.getByRole('status')).toHaveText('A closed issue cannot be urgent.');
  await expect(page.getByText('Saved issue 7', { exact: true })).toBeVisible();
  await link(page, '← All issues').click();
  await typeInto(page.getByLabel('Search'), 'zebra');
  await expect(rows(page)).toHaveText([/^7A zebra in the menu/]);
});

test('a star shows at once, and is taken back if its write fails', async ({ page }) => {
  await page.goto('/issues/7');
  await page.getByLabel('Offline').check();
  await blockWorker(page);
  await button(page, 'Star').click();
  expect(await button(page, 'Star').getAttribute('aria-pressed')).toBe('true');
  await expect(
    page.getByText('Nothing was changed. You are offline. Go online, and try again.', { exact: true }),
  ).toBeVisible();
  await expect(button(page, 'Star')).toHaveAttribute('aria-pressed', 'false');
});

test('the confirm dialog goes with its screen, and a deleted issue has an error page', async ({ page }) => {
  await page.goto('/issues');
  await rows(page).first().getByRole('link').click();
  await button(page, 'Delete').click();
  await expect(page.getByRole('dialog')).toBeVisible();
  await page.goBack();
  await expect(heading(page)).toHaveText(['All issues 100,000']);
  await page.goForward();
  await expect(pane(page, 100000)).toBeVisible();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await button(page, 'Delete').click();
  await button(page, 'Yes, delete').click();
  await expect(heading(page)).toHaveText(['All issues 99,999']);
  await page.goto('/issues/100001');
  await expect(page.getByRole('alert')).toContainText('There is no such issue.');
});

test('a question that is refused, or whose screen goes, deletes nothing and holds nothing', async ({
  page,
}) => {
  const models = page.getByRole('table', { name: 'Models' });
  await page.goto('/issues');
  await rows(page).first().getByRole('link').click();
  await button(page, 'Delete').click();
  await button(page, 'Keep it').click();
  await button(page, 'Delete').click();
  await page.getByRole('dialog').press('Escape');
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await expect(models).toContainText('issue(100000)');

  await blockWorker(page);
  await button(page, 'Delete').click();
  await page.goBack();
  await expect(heading(page)).toHaveText(['All issues 100,000']);
  await expect(models).not.toContainText('issue(100000)');
});

test('a restart of the worker keeps an unsaved form', async ({ page }) => {
  await page.goto('/issues/7');
  await typeInto(page.getByLabel('Title'), 'Not saved yet, and kept');
  await expect(page.getByText('Not saved yet', { exact: true })).toBeVisible();
  const [before] = page.workers();
  await button(page, 'Restart the worker').click();
  await button(page, 'Save').click();
  await expect(page.getByText('Saved issue 7', { exact: true })).toBeVisible();
  await expect(page.getByLabel('Title')).toHaveValue('Not saved yet, and kept');
  expect(page.workers()).not.toContain(before);
});

test('the list follows the session, the preference is saved, and the inspector shows the instance', async ({
  page,
}) => {
  await page.goto('/issues?view=mine');
  await page.getByLabel('My team').selectOption('Mobile');
  await expect(rows(page).filter({ hasText: 'Mobile' })).toHaveCount(25);
  await page.getByLabel('Compact').check();
  await page.waitForFunction("localStorage.getItem('krelay-settings:tracker')?.includes('true')");
  await page.reload();
  await expect(page.getByLabel('Compact')).toBeChecked();
  await expect(page.getByRole('table', { name: 'Models' })).toContainText(
    'list({"pages":1,"query":"","sort":"newest","view":"mine"})',
  );
});

test('a change on one screen shows on the others, and the list keeps its search', async ({ page }) => {
  await page.goto('/issues?query=map+flickers&sort=oldest');
  await rows(page).first().getByRole('link').click();
  await button(page, 'Star').click();
  await expect(accountBar(page)).toContainText('80,000 open, 1 starred');
  await page.getByLabel('Status').selectOption('Closed');
  // The user is back at the list before the write has finished.
  await button(page, 'Save').evaluate((save) => [save.click(), history.back()]);
  await expect(rows(page).first()).toHaveText(/^19The map flickers.*Closed★$/);
  await expect(accountBar(page)).toContainText('79,999 open, 1 starred');
  await expect(page.getByLabel('Search')).toHaveValue('map flickers');
  await expect(heading(page)).toHaveText('All issues 1,299');
});

test('a screen that was left has lost its unsaved form, and the user is told', async ({ page }) => {
  await page.goto('/issues/7');
  const saved = await page.getByLabel('Title').inputValue();
  await typeInto(page.getByLabel('Title'), 'Never saved');
  await link(page, '← All issues').click();
  await expect(rows(page)).toHaveCount(25);
  await expect(
    page.getByText('Changes that you had not saved were discarded.', { exact: true }),
  ).toBeVisible();
  await page.goBack();
  expect(await page.getByLabel('Title').inputValue()).toBe(saved);
});

/** Notes all that is private to the first account, and that the page has at any moment when it names another or none. */
function watchForLeaks() {
  window.leaks = new Set();
  function look() {
    const values = [...document.querySelectorAll('input')].map(({ value }) => value);
    const text = [document.body.textContent, ...values].join('\n');
    if (text.includes('Sign out of Developer')) return;
    for (const [leak] of text.matchAll(/★|1 starred|A private draft|Saved issue|^second tab$/gm))
      window.leaks.add(leak);
  }
  new MutationObserver(look).observe(document.body, { subtree: true, childList: true, characterData: true });
  requestAnimationFrame(function onFrame() {
    look();
    requestAnimationFrame(onFrame);
  });
}

test('a sign-out leaves nothing of the last account on any frame, in any tab', async ({ page, context }) => {
  const other = await context.newPage();
  for (const tab of [other, page]) await tab.goto('/issues/7');
  await button(page, 'Star').click();
  for (const tab of [other, page]) await expect(accountBar(tab)).toContainText('1 starred');
  await link(other, '← All issues').click();
  await link(other, 'Starred issues').click();
  await expect(heading(other)).toHaveText('Starred issues 1');
  await typeInto(other.getByLabel('Search'), 'second tab');
  await expect(other).toHaveURL(/query=second\+tab/);
  await expect(rows(other)).toHaveText([/^7Upload.*★$/]);
  await button(page, 'Save').click();
  await expect(page.getByText('Saved issue 7', { exact: true })).toBeVisible();
  await typeInto(page.getByLabel('Title'), 'A private draft');
  for (const tab of [other, page]) await tab.evaluate(watchForLeaks);

  await button(page, 'Sign out of Developer').click();
  await button(other, 'Sign in as Tester').click();
  await expect(heading(other)).toHaveText('Starred issues 0');
  await expect(other).toHaveURL(/\?view=starred$/);
  await expect(button(page, 'Sign out of Tester')).toBeVisible();
  await expect(page.getByLabel('Title')).toHaveValue(/^Upload/);
  await link(page, '← All issues').click();
  await expect(rows(page)).toHaveCount(25);
  await page.goBack();
  await expect(accountBar(page)).toContainText('0 starred');
  for (const tab of [other, page]) expect(await tab.evaluate(() => [...window.leaks])).toEqual([]);

  await button(page, 'Sign out of Tester').click();
  await button(page, 'Sign in as Developer').click();
  await expect(button(page, 'Star')).toHaveAttribute('aria-pressed', 'true');
});

const csvOf = (count, last = '') => `Title;Status;Team\r\n${'A zebra;Open;Web\r\n'.repeat(count)}${last}`;

test('the import button opens the file picker', async ({ page }) => {
  await page.goto('/issues');
  await page.locator('[type=file]').evaluate((input) => {
    input.onclick = (event) => [event.preventDefault(), (window.wasAsked = true)];
  });
  await button(page, 'Import CSV').click();
  expect(await page.evaluate('window.wasAsked')).toBe(true);
});

test('an import shows its progress, and a bad row or Cancel changes nothing', async ({ page }) => {
  await page.goto('/issues');
  await pick(page, csvOf(3000, '<b>A last</b>;<b>Done</b>;Web'));
  await expect(page.getByRole('alert')).toHaveText(
    /^Row 3002: Status is "<b>Done<\/b>".*Nothing was changed.$/,
  );

  // Cancel as the rows are read, and again as they are written.
  for (const isDue of ['bar.value > 0 && bar.value < 1', 'bar.value === 1']) {
    await page.evaluate(`new MutationObserver((_, observer) => {
      const bar = document.querySelector('progress');
      if (!bar || !(${isDue})) return;
      observer.disconnect();
      bar.closest('.import').querySelector('button').click();
    }).observe(document.body, { subtree: true, attributes: true })`);
    await pick(page, csvOf(200_000));
    await expect(page.getByRole('alert')).toHaveText('You cancelled the import. Nothing was changed.');
  }

  await pick(page, csvOf(20_000));
  await rows(page).first().getByRole('link').click();
  await expect(page.getByRole('alert')).toHaveText('Imported 20,000 issues.');
  await expect(accountBar(page)).toContainText('100,000 open');
  await link(page, '← All issues').click();
  await expect(heading(page)).toHaveText('All issues 120,000');
});

test('an export has all that the list has found, and no formula', async ({ page, takeDownload }) => {
  await page.goto('/issues?sort=oldest');
  await pick(page, 'Title\n"=HYPERLINK(""x"", ""zebra"")"');
  await expect(heading(page)).toHaveText('All issues 100,001');
  async function exportLines() {
    await button(page, 'Export CSV').click();
    return linesOf(await takeDownload());
  }
  const numbers = (await exportLines()).slice(1, -1).map((line) => parseInt(line));
  expect(numbers.length).toBe(100_001);
  expect(numbers.every((number, index) => number === index + 1)).toBe(true);

  await typeInto(page.getByLabel('Search'), 'zebra');
  await expect(rows(page)).toHaveCount(1);
  expect(await exportLines()).toEqual([
    '\uFEFFNumber,Title,Status,Team,Urgent',
    `100001,"'=HYPERLINK(""x"", ""zebra"")",Open,Web,no`,
    '',
  ]);
});
