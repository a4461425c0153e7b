// Settings at a real quota, beside earlier releases, and beside a SharedWorker that Chromium has frozen.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { makeRoomAtFullQuota, withSettings } from '../contract/settings-tabs.js';
import { chromium } from '../engines/drivers.js';
import { folderOfRelease } from '../support/releases.js';
import { serveSources } from '../support/serve.js';
import { until } from '../support/waiting.js';

const [server, browser] = await Promise.all([serveSources(), chromium()]);
afterAll(() => Promise.all([browser.close(), server.close()]));
const open = () => browser.open(`${server.url}test/support/blank.html`);

/** A tab of a browser of its own, as a browser remembers how much room an origin had. */
async function openWithQuota(quotaSize) {
  const own = await chromium();
  onTestFinished(() => own.close());
  const tab = await own.open(`${server.url}test/support/blank.html`);
  const session = await tab.page.createCDPSession();
  await session.send('Storage.overrideQuotaForOrigin', { origin: server.url.slice(0, -1), quotaSize });
  return tab;
}

test('remove and clear work at a full quota, and make room', async () =>
  makeRoomAtFullQuota(await openWithQuota(3e6)));

test('a store of 4 MB in a quota of 10 MB can overwrite a large value for good', async () => {
  const saves = await withSettings(
    await openWithQuota(1e7),
    `
    const { noise } = await import('/test/support/full-quota.js');
    const settings = await openSettings('busy', { defaults: {} });
    for (let n = 0; n < 20; n++) await settings.set('value ' + n, noise(200_000));
    let saves = 0;
    for (; saves < 150; saves++) await settings.set('value 0', noise(200_000));
    return saves;`,
  );
  expect(saves).toBe(150);
});

test('at a quota of 10 MB, a clear stands though the set of 25 MB that follows it is refused', async () => {
  const outcome = await withSettings(
    await openWithQuota(1e7),
    `
    const { noise } = await import('/test/support/full-quota.js');
    const settings = await openSettings('drafts', { defaults: {} });
    await settings.set('draft', 'old');
    const large = noise(25e6);
    const outcomes = await Promise.allSettled([settings.clear(), settings.set('draft', large)]);
    return [outcomes.map(({ reason }) => reason?.code), (await openSettings('drafts', { defaults: {} })).keys()];`,
  );
  expect(outcome).toEqual([[null, 'storage-full'], []]);
});

test('when the file behind a large value is gone, the rest is read, and clear works', async () => {
  const profile = mkdtempSync(join(tmpdir(), 'krelay-profile-'));
  const own = await chromium(`--user-data-dir=${profile}`);
  onTestFinished(() => own.close().then(() => rmSync(profile, { recursive: true })));
  const tab = await own.open(`${server.url}test/support/blank.html`);
  await withSettings(
    tab,
    `
    const { noise } = await import('/test/support/full-quota.js');
    const settings = await openSettings('lost', { defaults: {} });
    await Promise.all([settings.set('large', noise(500_000)), settings.set('small', 1)]).then(settings.close);`,
  );
  const folders = readdirSync(profile, { recursive: true }).filter((path) => path.endsWith('indexeddb.blob'));
  expect(folders).toHaveLength(1);
  rmSync(join(profile, folders[0]), { recursive: true });
  const outcome = await withSettings(
    tab,
    `
    const errors = [];
    const settings = await openSettings('lost', { defaults: {}, onError: ({ code }) => errors.push(code) });
    const small = settings.get('small');
    await settings.clear();
    return { small, errors, keys: (await openSettings('lost', { defaults: {} })).keys() };`,
  );
  expect(outcome).toEqual({ small: 1, errors: ['unreadable'], keys: [] });
});

test('a write past the real quota is refused by name, and what was stored stays', async () => {
  const { page } = await openWithQuota(500_000);
  const outcome = await page.evaluate(`import('/src/settings/index.ts').then(async ({ openSettings }) => {
    const settings = await openSettings('quota', { defaults: {}, encrypt: true });
    await settings.set('note', 'small');
    const error = await settings.set('note', 'x'.repeat(5e6)).catch((error) => error);
    return [error?.code, settings.get('note').slice(0, 9)];
  })`);
  expect(outcome).toEqual(['storage-full', 'small']);
});

const RELEASES = [
  ['0.1.0', 'a9e3088'],
  ['0.2.0', '6b33305'],
];

const entryOfRelease = async (release, commit) =>
  `/${await folderOfRelease(release, commit)}/src/settings/index.ts`;

test.each([
  [...RELEASES[0], 'opens'],
  [...RELEASES[1], 'storage-full'],
])('a store of release %s (%s) that fills most of the quota: %s', async (release, commit, expected) => {
  const [tab, entry] = [await openWithQuota(4e6), await entryOfRelease(release, commit)];
  const count =
    "return openSettings('crowded', { defaults: {} }).then((it) => it.close().then(() => it.keys().length), ({ code }) => code);";
  await withSettings(
    tab,
    `
    const { noise } = await import('/test/support/full-quota.js');
    const settings = await openSettings('crowded', { defaults: {} });
    for (let n = 0; n < 14; n++) await settings.set('value ' + n, noise(200_000));
    await settings.close();`,
    entry,
  );
  expect(await withSettings(tab, count)).toBe(expected === 'opens' ? 14 : expected);
  if (expected !== 'opens') expect(await withSettings(tab, count, entry)).toBe(14);
});

test.each(RELEASES)(
  'a tab of release %s that is still writing loses nothing, and is told of the newer version',
  async (release, commit) => {
    const [old, fresh] = [await open(), await open()];
    const options = "{ defaults: { count: 0 }, encrypt: ['token'], onError() {} }";
    await withSettings(
      old,
      `
    const settings = await openSettings('upgraded ${release}', ${options});
    await settings.set('token', 'secret');
    window.acknowledged = 0;
    window.ended = (async () => {
      for (;;) await settings.update((draft) => void draft.count++).then(() => acknowledged++);
    })().catch(({ code }) => [code, acknowledged, settings.get('token')]);`,
      await entryOfRelease(release, commit),
    );
    await until(() => old.evaluate('acknowledged > 3'));
    const stored = await withSettings(
      fresh,
      `
    const settings = await openSettings('upgraded ${release}', ${options});
    await settings.set('new', true);
    return [settings.get('count'), settings.get('token')];`,
    );
    expect(await old.evaluate('ended')).toEqual(['newer-version', ...stored]);
    expect(stored[1]).toBe('secret');
  },
);

/** A SharedWorker opens the store with that entry, and its only page enters the back/forward cache. */
async function cacheSharedWorker(name, entry) {
  const tab = await open();
  const code = `async (_, name) => {
    const { openSettings } = await import('${entry}');
    await (await openSettings(name, { defaults: {}, onError() {} })).set('token', 'secret');
  }`;
  await tab.evaluate(`import('/test/support/rig.js').then(async ({ startSharedWorker }) => {
    const { remoteControl } = await import('/test/support/remote-control.js');
    window.worker = startSharedWorker('${name}');
    await remoteControl(worker.port)(${JSON.stringify(code)}, '${name}');
  })`);
  await tab.page.goto(`${server.url}test/support/blank.html?away`);
  onTestFinished(tab.close);
  return tab;
}

const keysOrError = (name) =>
  `return openSettings('${name}', { defaults: {} }).then((it) => it.keys(), ({ message }) => message);`;

test("a store does not keep a SharedWorker's page out of the back/forward cache, nor does another page's use", async () => {
  const { page, evaluate } = await cacheSharedWorker('cached', '/src/settings/index.ts');
  expect(await withSettings(await open(), keysOrError('cached'))).toEqual(['token']);
  await page.goBack();
  expect(await evaluate('typeof worker')).toBe('object');
});

test.each([
  [
    'deleteSettings',
    (name) => `await (await import('/src/settings/index.ts')).deleteSettings('${name}');`,
    [],
  ],
  ['deleteDatabase', (name) => `indexedDB.deleteDatabase('krelay-settings:${name}');`, []],
  [
    'a later format',
    (name) =>
      `indexedDB.open('krelay-settings:${name}', 4).onsuccess = ({ target }) => target.result.close();`,
    expect.stringMatching(/newer version/),
  ],
])('a SharedWorker in the back/forward cache holds no page up after %s', async (name, change, expected) => {
  await cacheSharedWorker(name, '/src/settings/index.ts');
  expect(await withSettings(await open(), change(name) + keysOrError(name))).toEqual(expected);
});

test('a cached SharedWorker that keeps an earlier format open holds an open up, and the error names it', async () => {
  await cacheSharedWorker('cached format', await entryOfRelease(...RELEASES[1]));
  expect(await withSettings(await open(), keysOrError('cached format'))).toMatch(
    /SharedWorker.*back\/forward cache/,
  );
});
