// On every screen of the tracker: what was entered is kept or the user is told, nothing of the last account shows, and a
// failure is a plain sentence with a way on.
import { expect } from '@playwright/test';
import { failFirstWorker, test } from './fixtures.js';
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

const search = (page) => page.getByLabel('Search');
const restart = (page) => button(page, 'Restart the worker').click();
const PHONE = { width: 390, height: 700 };

async function changeAccount(page) {
  await button(page, 'Sign out of Developer').click();
  await button(page, 'Sign in as Tester').click();
  await expect(button(page, 'Sign out of Tester')).toBeVisible();
}

test('a search, a view and a sort all hold beside a busy worker, also through a restart and another screen', async ({
  page,
}) => {
  await page.goto('/issues');
  await expect(rows(page)).toHaveCount(25);
  await blockWorker(page);
  await search(page).pressSequentially('map');
  await link(page, 'Open issues').click();
  await search(page).press('End');
  await search(page).pressSequentially(' flickers');
  await page.getByLabel('Sort', { exact: true }).selectOption('Oldest first');
  await rows(page).first().getByRole('link').click();
  await restart(page);
  await expect(page.getByLabel('Title')).not.toHaveValue('');
  await page.goBack();
  await expect(page).toHaveURL(/\?query=map\+flickers&view=open&sort=oldest$/);
  await expect(heading(page)).toHaveText('Open issues 1,039');
  await expect(rows(page).first()).toContainText('19The map flickers');
  await expect(search(page)).toHaveValue('map flickers');
});

test('the caret stays where the user types in the search', async ({ page }) => {
  await page.goto('/issues?query=ers');
  await search(page).press('Home');
  await page.keyboard.type('flick');
  await expect(search(page)).toHaveValue('flickers');
});

for (const how of ['typed', 'opened by a link']) {
  test(`a search that was ${how} does not show to the next account after Back`, async ({ page }) => {
    await page.goto(how === 'typed' ? '/issues' : '/issues?query=midnight');
    if (how === 'typed') await typeInto(search(page), 'midnight');
    await expect(heading(page)).toHaveText('All issues 12,500');
    await rows(page).first().getByRole('link').click();
    await expect(page.getByLabel('Title')).toBeVisible();
    await changeAccount(page);
    await page.evaluate(() => {
      window.seen = new Set();
      const look = () => window.seen.add(document.querySelector('[type=search]')?.value ?? '');
      new MutationObserver(look).observe(document.body, { subtree: true, childList: true, attributes: true });
    });
    await page.goBack();
    await expect(heading(page)).toHaveText('All issues 100,000');
    await expect(page).toHaveURL(/issues$/);
    expect(await page.evaluate(() => [...window.seen])).toEqual(['']);
    const models = page.getByRole('table', { name: 'Models' });
    await expect(models).toContainText('"query":""');
    expect(await models.textContent()).not.toContain('midnight');
  });
}

test('a search that was typed while signed out stays after a sign-in', async ({ page }) => {
  await page.goto('/issues');
  await button(page, 'Sign out of Developer').click();
  await expect(button(page, 'Sign in as Tester')).toBeVisible();
  await typeInto(search(page), 'midnight');
  await button(page, 'Sign in as Tester').click();
  await expect(button(page, 'Sign out of Tester')).toBeVisible();
  await expect(search(page)).toHaveValue('midnight');
});

test('letters that a restart takes from a busy worker are reported', async ({ page }) => {
  await page.goto('/issues/7');
  await expect(page.getByLabel('Title')).toBeEnabled();
  await page.getByLabel('Title').evaluate((input) => {
    const click = (text) =>
      [...document.querySelectorAll('button')].find((it) => it.textContent === text).click();
    click('Block for 3 s');
    input.focus();
    document.execCommand('insertText', false, 'lost');
    click('Restart the worker');
  });
  await expect(page.getByText(/^Your last change was lost\. .* Please try again\.$/)).toBeVisible();
});

test('an import and a saved edit outlast a restart, a reload and a sign-out, and show in a second tab', async ({
  page,
  context,
}) => {
  const other = await context.newPage();
  await other.goto('/issues?query=zebra');
  await expect(heading(other)).toHaveText('All issues 0');
  await page.bringToFront();
  await page.goto('/issues');
  await pick(page, 'Title\nA zebra');
  await link(page, 'A zebra').click();
  await typeInto(page.getByLabel('Title'), 'A saved zebra');
  await button(page, 'Save').click();
  await expect(page.getByText('Saved issue 100001', { exact: true })).toBeVisible();
  await typeInto(page.getByLabel('Title'), 'An unsaved zebra');
  await expect(pane(page, 100001)).toContainText('Not saved yet');
  await button(page, 'Star').click();
  await expect(accountBar(page)).toContainText('1 starred');

  await expect(rows(other)).toHaveText([/^100001A saved zebra.*★$/]);
  await restart(page);
  await expect(page.getByText('The worker is ready.')).toBeVisible();
  await expect(page.getByLabel('Title')).toHaveValue('An unsaved zebra');
  await changeAccount(page);
  await expect(page.getByLabel('Title')).toHaveValue('A saved zebra');
  await page.reload();
  await expect(page.getByLabel('Title')).toHaveValue('A saved zebra');
});

test("an edit in one tab shows in another tab's form, unless that has been edited", async ({
  page,
  context,
}) => {
  const other = await context.newPage();
  await other.goto('/issues/7?beside=6');
  await typeInto(pane(other, 6).getByLabel('Title'), 'Still typed');
  await page.bringToFront();
  await page.goto('/issues/7?beside=6');
  for (const id of [6, 7]) {
    await typeInto(pane(page, id).getByLabel('Title'), 'A renamed zebra');
    await button(pane(page, id), 'Save').click();
  }
  await other.bringToFront();
  await expect(pane(other, 7).getByLabel('Title')).toHaveValue('A renamed zebra');
  await expect(pane(other, 6).getByLabel('Title')).toHaveValue('Still typed');
});

test('a list that is loading at a restart still loads', async ({ page }) => {
  await page.goto('/issues/7');
  await blockWorker(page);
  await link(page, '← All issues').click();
  await restart(page);
  await expect(heading(page)).toHaveText('All issues 100,000');
});

test('a sign-out tells of an unsaved form, which then asks to sign in first', async ({ page }) => {
  await page.goto('/issues/7');
  await typeInto(page.getByLabel('Title'), 'Never saved');
  await button(page, 'Sign out of Developer').click();
  await expect(pane(page, 7).getByRole('status')).toHaveText('Sign in to edit this issue.');
  await expect(page.locator('[data-removed=false]')).toHaveText(
    'Changes that you had not saved were discarded.',
  );
  await expect(page.getByLabel('Title')).toBeDisabled();
  await button(page, 'Sign in as Tester').click();
  await expect(page.getByLabel('Title')).toBeEnabled();
});

test('a sign-out tells of the import that it stops', async ({ page }) => {
  await page.goto('/issues');
  await page.evaluate(() => {
    new MutationObserver((_, observer) => {
      if (!document.querySelector('progress')) return;
      observer.disconnect();
      [...document.querySelectorAll('button')].find((it) => it.textContent.startsWith('Sign out')).click();
    }).observe(document.body, { subtree: true, childList: true });
  });
  await pick(page, `Title\n${'A zebra\n'.repeat(400_000)}`);
  await expect(page.getByText('The import was stopped by the sign-out.')).toBeVisible();
  await expect(heading(page)).toHaveText('All issues 100,000');
});

for (const [deleted, kept, next] of [
  [6, 7, 5],
  [7, 6, 5],
]) {
  test(`deleting issue ${deleted} keeps the edit beside it, and another issue then opens beside that`, async ({
    page,
  }) => {
    await page.goto('/issues/7?beside=6');
    await typeInto(pane(page, kept).getByLabel('Title'), 'Still here');
    await button(pane(page, deleted), 'Delete').click();
    await button(page, 'Yes, delete').click();
    await expect(page).toHaveURL(new RegExp(`/issues/${kept}$`));
    await expect(link(page, 'Open another beside it')).toHaveAttribute('href', new RegExp(`beside=${next}$`));
    await link(page, 'Open another beside it').click();
    await expect(pane(page, next)).toBeVisible();
    await expect(pane(page, kept).getByLabel('Title')).toHaveValue('Still here');
  });
}

test('a missing issue takes only its own pane', async ({ page }) => {
  await page.goto('/issues/7?beside=100001');
  await expect(page.getByRole('alert')).toContainText('There is no such issue.');
  await expect(pane(page, 7)).toBeVisible();
});

test('an export gives its file though the user has left the list', async ({ page, takeDownload }) => {
  await page.goto('/issues');
  await expect(rows(page)).toHaveCount(25);
  await button(page, 'Export CSV').evaluate((it) => [
    it.click(),
    document.querySelector('.issues a').click(),
  ]);
  await expect(pane(page, 100000)).toBeVisible();
  expect(linesOf(await takeDownload())).toHaveLength(100_002);
});

test('titles are sorted by the alphabet, and a long one stays within a phone', async ({ page }) => {
  await page.setViewportSize(PHONE);
  await page.goto('/issues?sort=title&query=zq');
  const titles = ['apple zq', 'Éclair zq', `m${'m'.repeat(200)} zq`, 'Zebra zq'];
  await pick(page, ['Title', ...titles.toReversed()].join('\n'));
  await expect(rows(page).getByRole('link')).toHaveText(titles);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(PHONE.width);
});

test('on a phone, an issue opens at its top, and Back returns to its row', async ({ page }) => {
  await page.setViewportSize(PHONE);
  await page.goto('/issues');
  await button(page, 'Show more').click();
  const row = rows(page).nth(40).getByRole('link');
  await row.click();
  await expect(pane(page, 99960)).toBeVisible();
  expect(await page.evaluate('scrollY')).toBe(0);
  await page.goBack();
  await expect(row).toBeInViewport();
});

test('an unknown address has a plain page', async ({ page }) => {
  await page.goto('/issues/1/x');
  await expect(page.getByRole('alert')).toHaveText('There is no such page.Back to the list');
});

test('a worker that does not load has a plain page, whose link loads it again', async ({ page, errors }) => {
  await failFirstWorker(page);
  await page.goto('/issues?query=midnight');
  await expect(page.getByRole('alert')).toHaveText(
    'Something went wrong. Check your connection, and reload the page.Reload',
  );
  await expect
    .poll(() => errors.map(({ message }) => message))
    .toContainEqual(expect.stringContaining('failed to start'));
  errors.length = 0;
  await link(page, 'Reload').click();
  await expect(heading(page)).toHaveText('All issues 12,500');
});

test('"Keep it" gives the focus back', async ({ page }) => {
  await page.goto('/issues/7');
  await button(page, 'Delete').press('Enter');
  await button(page, 'Keep it').press('Enter');
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await expect(button(page, 'Delete')).toBeFocused();
});

test('a double click saves once, and only signs out', async ({ page }) => {
  await page.goto('/issues/7');
  await button(page, 'Save').dblclick();
  // A later write ends after both saves would have.
  await button(page, 'Star').click();
  await expect(accountBar(page)).toContainText('1 starred');
  await expect(page.getByText('Saved issue 7', { exact: true })).toHaveCount(1);

  await button(page, 'Sign out of Developer').click();
  await button(page, 'Sign in as Tester').dispatchEvent('click', { detail: 2 });
  // A sign-in would reach the worker before this search does.
  await link(page, '← All issues').click();
  await typeInto(search(page), 'midnight');
  await expect(heading(page)).toHaveText('All issues 12,500');
  await expect(button(page, 'Sign in as Tester')).toBeVisible();
});
