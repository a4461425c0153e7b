import { expect } from 'vitest';
import { until } from '../support/waiting.js';

const join = (name) => `import('/test/support/settings-tab.js').then(({ join }) => join('${name}'))`;

/** Runs `body`, given as text, in the tab, with the exports of the settings entry in scope. */
export const withSettings = (tab, body, entry = '/src/settings/index.ts') =>
  tab.evaluate(`import('${entry}').then(async ({ openSettings, defineSettings }) => { ${body} })`);

/** Two tabs and a worker each add 1 to one setting, 100 times. `open` gives a new tab of a real browser. */
export async function countInTwoTabsAndAWorker(open) {
  const name = String(Math.random());
  const tabs = [await open(), await open()];
  for (const tab of tabs) await tab.evaluate(join(name));
  await tabs[0].evaluate('void (counter.countHere(), counter.countInWorker())');
  await tabs[1].evaluate('void counter.countHere()');
  for (const tab of tabs) await tab.evaluate('counter.finished()');
  for (const tab of tabs) expect(await tab.evaluate('counter.heard(300)')).toBe(300);
  for (const tab of tabs) await tab.close();
}

/** A tab sets a plain key as it leaves, behind slower writes. The next page has to find it. */
export async function leaveWhileWriting(open) {
  const name = String(Math.random());
  const start = `import('/test/support/settings-tab.js').then(({ startCopy }) => startCopy('${name}', 'tab'))`;
  const write = (key) => `copy(({ state: { settings } }) => {
    settings.set('secret', 'slow');
    settings.update((draft) => void (draft.count++, (draft['${key}'] = false)));
    settings.set('${key}', true);
    settings.update((draft) => void draft.twin++);
  })`;
  const ways = {
    pagehide: `addEventListener('pagehide', () => ${write('pagehide')}), location.assign('?away')`,
    reload: `${write('reload')}, location.reload()`,
  };
  for (const [key, leave] of Object.entries(ways)) {
    const tab = await open();
    await tab.evaluate(start);
    await tab.evaluate(`void setTimeout(() => { ${leave} })`);
    await until(() => tab.evaluate('!window.copy && document.readyState === "complete"').catch(() => false));
    await tab.evaluate(start);
    expect(await tab.evaluate(`copy(({ state }) => state.settings.get('${key}'))`), key).toBe(true);
    await tab.close();
  }
}

/** A tab deletes its store, and sets a key as it leaves: at once, or some time later. */
export async function leaveAfterDeleting(open) {
  for (const delayMs of [0, 500]) {
    const name = String(Math.random());
    const start = `import('/test/support/settings-tab.js').then(({ startCopy }) => startCopy('${name}', 'tab'))`;
    const tab = await open();
    await tab.evaluate(start);
    await tab.evaluate(`void import('/src/settings/index.ts').then(async ({ deleteSettings }) => {
      await deleteSettings('${name}');
      addEventListener('pagehide', () => copy(({ state }) => void state.settings.set('late', true)));
      setTimeout(() => location.reload(), ${delayMs});
    })`);
    await until(() => tab.evaluate('!window.copy && document.readyState === "complete"').catch(() => false));
    await tab.evaluate(start);
    expect(await tab.evaluate("copy(({ state }) => state.settings.get('late'))"), `${delayMs} ms`).toBe(true);
    await tab.close();
  }
}

const SIGN_OUTS = ["remove('secret')", 'clear()', "set('secret', null)"];
/** How the store stands at the sign-out. Encryption and opening never finish where they are to be slow. */
const MOMENTS = {
  open: '',
  'behind an encrypted write':
    "crypto.subtle.encrypt = () => new Promise(() => {}); state.settings.set('secret', 'hunter2 again');",
  'not open yet': 'indexedDB.open = () => ({}); state.define();',
};

/** A tab signs out and reloads in the same task, in each way and at each moment. */
export async function signOutAndReload(open) {
  const name = String(Math.random());
  const start = `import('/test/support/settings-tab.js').then(({ startCopy }) => startCopy('${name}', 'tab'))`;
  const tab = await open();
  await tab.evaluate(start);
  for (const [moment, prepare] of Object.entries(MOMENTS)) {
    for (const signOut of SIGN_OUTS) {
      await tab.evaluate("copy(({ state }) => state.settings.set('secret', 'hunter2'))");
      const leave = `({ state }) => { ${prepare} state.settings.${signOut}; location.reload(); }`;
      await tab.evaluate(`void setTimeout(() => copy(${leave}))`);
      await until(() =>
        tab.evaluate('!window.copy && document.readyState === "complete"').catch(() => false),
      );
      await tab.evaluate(start);
      const stored = `import('/test/support/storage.js').then((it) => it.everythingStored('${name}'))`;
      expect(await tab.evaluate(stored), `${signOut}, ${moment}`).not.toContain('hunter2');
    }
  }
  await tab.close();
}

/** In a tab with a quota of a few megabytes, fills it with settings and then with other data. */
export async function makeRoomAtFullQuota(tab) {
  const outcome = await tab.evaluate(
    "import('/test/support/full-quota.js').then(({ fillAndErase }) => fillAndErase())",
  );
  expect(outcome).toEqual({
    halfAnUpdate: ['storage-full', false],
    afterRemove: 'stored',
    afterClear: 'stored',
    keptBesideOtherData: [[], [], []],
  });
}
