// An hour's worth of changes at 60 Hz, as fast as they go, in a visible and in a hidden tab. Then Vue and MobX, 10,000 instances, and
// 10,000 calls with functions and as many streams. Last, all of these at once from two tabs, with reloads.
import assert from 'node:assert/strict';
import { chromium } from '../engines/drivers.js';
import { serveSources } from '../support/serve.js';
import { pause } from '../support/waiting.js';

const HOUR = 60 * 60 * 60;
const ROUNDS = 6;

const [server, browser] = await Promise.all([serveSources(), chromium()]);
const blank = `${server.url}test/support/blank.html`;

async function heapOf(session) {
  // Finalizers run between collections, and free more.
  for (let round = 0; round < 3; round++) await session.send('HeapProfiler.collectGarbage');
  return (await session.send('Runtime.getHeapUsage')).usedSize;
}

function expectFlat(name, before, after) {
  for (const thread of Object.keys(before)) {
    const [from, to] = [before[thread], after[thread]];
    console.log(
      `${name}: the ${thread}'s heap went from ${from.toLocaleString('en')} to ${to.toLocaleString('en')} bytes.`,
    );
    assert.ok(to - from <= Math.max(from / 10, 1e6), 'The heap has grown.');
  }
}

async function soak(name, step, isHidden, file = 'state-page.js') {
  const { page, close } = await browser.open(blank);
  const call = () => page.evaluate(`import('/test/soak/${file}').then((soak) => soak.${step})`);
  const cover = isHidden && (await browser.open(blank));
  const result = await call();
  if (result) assert.equal(result.visibility, isHidden ? 'hidden' : 'visible');
  const sessions = { page: await page.createCDPSession(), worker: page.workers()[0].client };

  async function heaps() {
    // A stream that was dropped ends once the page has collected it.
    await heapOf(sessions.page);
    // The worker sweeps its record a moment after the last change.
    await pause(1500);
    return { page: await heapOf(sessions.page), worker: await heapOf(sessions.worker) };
  }
  const before = await heaps();
  let last;
  for (let round = 0; round < ROUNDS; round++) last = await call();
  const after = await heaps();
  expectFlat(name, before, after);
  if (last) console.log(`${name}: listeners heard ${last.notifications.toLocaleString('en')} times.`);
  await Promise.all([close(), cover && cover.close()]);
}

async function soakTwoTabs() {
  const tabs = [await browser.open(blank), await browser.open(blank)];
  const inBoth = (step) =>
    Promise.all(
      tabs.map(({ page }) =>
        page.evaluate(`import('/test/soak/state-page.js').then((soak) => soak.${step})`),
      ),
    );
  async function runRound() {
    await inBoth('mixedLoad(500)');
    await pause(1500);
    assert.deepEqual(await inBoth('countHeld()'), [0, 0], 'Something is still held.');
  }
  await runRound();
  const worker = await tabs[0].page.browser().waitForTarget((target) => target.type() === 'shared_worker');
  const sessions = await Promise.all(
    [tabs[0].page, tabs[1].page, worker].map((each) => each.createCDPSession()),
  );
  const heaps = async () => ({
    'first tab': await heapOf(sessions[0]),
    'second tab': await heapOf(sessions[1]),
    worker: await heapOf(sessions[2]),
  });
  const before = await heaps();
  for (let round = 0; round < ROUNDS; round++) await runRound();
  expectFlat('A mixed load', before, await heaps());
  await Promise.all(tabs.map(({ close }) => close()));
}

try {
  await soak('A visible tab', `change(${HOUR / ROUNDS})`, false);
  await soak('A hidden tab', `change(${HOUR / ROUNDS})`, true);
  // MobX makes its changes sooner, and the first round has to last until the worker's tables have their size.
  for (const [library, count] of Object.entries({ Vue: 3000, MobX: 9000 }))
    await soak(library, `change('${library}', ${count})`, false, 'observed-page.js');
  await soak('Instances', 'openAndEnd(1700)', false);
  await soak('Functions and streams', 'longWork(1700)', false);
  await soakTwoTabs();
} finally {
  await Promise.all([browser.close(), server.close()]);
}
