// The manual's recipe for signing in and out, in real tabs.
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { chromium } from '../engines/drivers.js';
import { serveSources } from '../support/serve.js';
import { until } from '../support/waiting.js';

const [server, browser] = await Promise.all([serveSources(), chromium()]);
afterAll(() => Promise.all([browser.close(), server.close()]));
const blank = `${server.url}test/support/blank.html`;
const LOAD = "import('/test/support/blog-tab.js').then(({ openBlog }) => openBlog())";

async function openTab() {
  const tab = await browser.open(blank);
  await tab.evaluate(LOAD);
  onTestFinished(() => tab.evaluate('signOut()').finally(tab.close));
  return tab;
}

/** Waits until the last of `seen` shows. */
async function expectTab(tab, starts, seen) {
  await until(async () => (await tab.evaluate('tab.seen.at(-1)')) === seen.at(-1));
  expect(await tab.evaluate('tab')).toEqual({ starts, seen, errors: [] });
}

test('each tab starts one worker for each user, also if the token is slow to encrypt', async () => {
  const [other, tab] = [await openTab(), await openTab()];
  await tab.evaluate(`{
    const encrypt = crypto.subtle.encrypt.bind(crypto.subtle);
    crypto.subtle.encrypt = (...args) => new Promise((go) => setTimeout(go, 1000)).then(() => encrypt(...args));
  }; 0`);
  const seen = ['Public'];
  for (const [change, feed] of [
    ["signIn('first')", 'Feed of first'],
    ["signIn('second')", 'Feed of second'],
    ['signOut()', 'Public'],
  ]) {
    await tab.evaluate(change);
    seen.push('', feed);
    for (const each of [tab, other]) await expectTab(each, (seen.length + 1) / 2, seen);
  }
});

test('a page that loads with a user starts one worker, and one that signs out as it reloads has no user', async () => {
  const tab = await openTab();
  await tab.evaluate("signIn('first')");
  await tab.page.reload();
  await tab.evaluate(LOAD);
  await expectTab(tab, 1, ['Feed of first']);
  await Promise.all([tab.page.waitForNavigation(), tab.evaluate('void [signOut(), location.reload()]')]);
  await tab.evaluate(LOAD);
  await expectTab(tab, 1, ['Public']);
});

test('a renewed token resets nothing, and a token that the server refuses signs each tab out', async () => {
  const [other, tab] = [await openTab(), await openTab()];
  await tab.evaluate("signIn('first')");
  const seen = ['Public', '', 'Feed of first'];
  for (const each of [tab, other]) await expectTab(each, 2, seen);
  await tab.evaluate("account.set('token', 'old').then(() => feedOf('renews').ready())");
  expect(await tab.evaluate("account.get('token')")).toBe('renewed');
  await expectTab(tab, 2, seen);

  await tab.evaluate("account.set('token', 'expired').then(() => void feedOf('refused').ready())");
  for (const each of [tab, other]) await expectTab(each, 3, [...seen, '', 'Public']);
});

test('a sign-out in another tab reaches a tab whose worker is down, and one that is away', async () => {
  const [down, away, tab] = [await openTab(), await openTab(), await openTab()];
  await tab.evaluate("signIn('first')");
  const seen = ['Public', '', 'Feed of first'];
  for (const each of [down, away]) await expectTab(each, 2, seen);
  await down.evaluate('blog.close()');
  await away.page.goto(`${blank}?away`);
  await tab.evaluate('signOut()');
  await expectTab(down, 3, [...seen, '', 'Public']);
  await away.page.goBack();
  // The browser may have dropped the page from its cache, for the message of the sign-out.
  if (!(await away.evaluate('!!window.tab'))) await away.evaluate(LOAD);
  await until(async () => (await away.evaluate('tab.seen.at(-1)')) === 'Public');
});
