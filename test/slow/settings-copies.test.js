// Real tabs and workers that write, block, freeze and die, against a plain model.
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { chromium } from '../engines/drivers.js';
import { SEED } from '../support/seed.js';
import { serveSources } from '../support/serve.js';
import { until } from '../support/waiting.js';

const [server, browser] = await Promise.all([serveSources(), chromium()]);
afterAll(() => Promise.all([browser.close(), server.close()]));

/** A copy of the store in a tab of its own, or in that tab's worker. `run` gets it as `settings`. */
async function startCopy(name, kind, from = browser) {
  const { page, evaluate, close } = await from.open(`${server.url}test/support/blank.html`);
  const session = await page.createCDPSession();
  await evaluate(
    `import('/test/support/settings-tab.js').then(({ startCopy }) => startCopy('${name}', '${kind}'))`,
  );
  const run = (code) =>
    evaluate(`copy(${JSON.stringify(`({ state: { settings, define }, block }) => ${code}`)})`);
  const readRaw = () =>
    evaluate(`import('/test/support/storage.js').then((it) => it.everythingStored('${name}'))`);
  return {
    kind,
    run,
    close,
    readRaw,
    setLifecycle: (state) => session.send('Page.setWebLifecycleState', { state }),
  };
}

const KINDS = ['tab', 'tab', 'worker', 'worker'];
const step = fc.record({
  who: fc.nat(KINDS.length - 1),
  action: fc.constantFrom(
    'set',
    'set',
    'remove',
    'increment',
    'increment',
    'increment',
    'block',
    'freeze',
    'die',
  ),
  key: fc.constantFrom('a', 'b', 'secret', 'large'),
});

test.each(
  fc
    .sample(fc.array(step, { minLength: 60, maxLength: 60 }), { seed: SEED, numRuns: 3 })
    .map((steps, n) => [n, steps]),
)('no acknowledged write is lost, and all copies end up equal: run %i', async (n, steps) => {
  const name = `copies-${n}`;
  const copies = [];
  for (const kind of KINDS) copies.push(await startCopy(name, kind));
  const frozen = new Set();
  const running = KINDS.map(() => []);
  const model = { values: {}, least: 0, most: 0 };
  const INCREMENT = 'settings.update((draft) => void (draft.count++, draft.twin++))';
  // Nothing waits for this one, so it may or may not count if its copy dies.
  const leaveUnfinished = (copy) => (model.most++, copy.run(`void ${INCREMENT}`));

  for (const [index, { who, action, key }] of steps.entries()) {
    const copy = copies[who];
    if (frozen.delete(copy)) await copy.setLifecycle('active');
    if (action === 'set') {
      model.values[key] = `${index}`.padEnd(key === 'large' ? 50_000 : 0);
      await copy.run(`settings.set('${key}', '${model.values[key]}')`);
    } else if (action === 'remove') {
      delete model.values[key];
      await copy.run(`settings.remove('${key}')`);
    } else if (action === 'increment') {
      model.most++;
      running[who].push(copy.run(INCREMENT).then(() => model.least++));
    } else if (action === 'block') {
      await leaveUnfinished(copy);
      running[who].push(copy.run('block(300)'));
    } else {
      await Promise.all(running[who]);
      await leaveUnfinished(copy);
      if (action === 'freeze') await copy.setLifecycle('frozen').then(() => frozen.add(copy));
      else copies[who] = await copy.close().then(() => startCopy(name, copy.kind));
    }
  }

  for (const copy of frozen) await copy.setLifecycle('active');
  await Promise.all(running.flat());
  for (const copy of copies) await copy.run('settings.update(() => {})');
  copies.push(await startCopy(name, 'tab'));
  // No `sync`: each copy has to hear of the rest by itself.
  const read = (copy) =>
    copy.run('Object.fromEntries(settings.keys().map((key) => [key, settings.get(key)]))');
  const stored = await read(copies.at(-1));
  for (const copy of copies) await expect.poll(() => read(copy), { timeout: 20_000 }).toEqual(stored);
  const { count, twin, ...values } = stored;
  expect([values, twin]).toEqual([model.values, count]);
  expect(count).toBeGreaterThanOrEqual(model.least);
  expect(count).toBeLessThanOrEqual(model.most);
  for (const copy of copies) await copy.close();
});

const trustStep = fc.record({
  who: fc.nat(KINDS.length - 1),
  action: fc.constantFrom('set', 'set', 'set', 'fill', 'fill', 'remove', 'signOut', 'appendEarly', 'block'),
  key: fc.constantFrom('a', 'b', 'secret'),
});

test.each(
  fc
    .sample(fc.array(trustStep, { minLength: 70, maxLength: 70 }), { seed: SEED, numRuns: 2 })
    .map((steps, n) => [n, steps]),
)(
  'with sign-outs, a small quota and stores that still load, nothing is overwritten unseen or kept: run %i',
  async (n, steps) => {
    const own = await chromium();
    onTestFinished(() => own.close());
    const { page } = await own.open(`${server.url}test/support/blank.html`);
    const session = await page.createCDPSession();
    await session.send('Storage.overrideQuotaForOrigin', {
      origin: server.url.slice(0, -1),
      quotaSize: 500_000,
    });
    const copies = [];
    for (const kind of KINDS) copies.push(await startCopy(`trust-${n}`, kind, own));
    const [erased, outcomes, blocks] = [[], new Set(), []];
    let values = {};
    const NOISE = "Array.from({ length: 15_000 }, () => Math.random().toString(36).slice(2, 12)).join('')";

    async function write(copy, code) {
      const outcome = await copy.run(`(${code}).then(() => 'stored', ({ code }) => code)`);
      outcomes.add(outcome);
      return outcome === 'stored';
    }

    for (const [index, { who, action, key }] of steps.entries()) {
      const [copy, before, token] = [copies[who], { ...values }, `<${index}>`];
      if (action === 'set') {
        if (await write(copy, `settings.set('${key}', '${token}')`)) values[key] = token;
      } else if (action === 'fill') {
        if (await write(copy, `settings.set('large ${index}', '${token}' + ${NOISE})`))
          values[`large ${index}`] = token;
      } else if (action === 'remove') {
        await copy.run(`settings.remove('${key}')`);
        delete values[key];
      } else if (action === 'signOut') {
        await copy.run('settings.clear()');
        values = {};
      } else if (action === 'appendEarly') {
        const append = `(settings.close(), settings = define(), settings.set('list', [...settings.get('list'), '${token}']))`;
        if (await write(copy, append)) values.list = (values.list ?? '') + token;
      } else {
        blocks.push(copy.run('block(300)'));
      }
      erased.push(
        ...Object.keys(before)
          .filter((key) => !values[key]?.includes(before[key]))
          .map((key) => before[key]),
      );
      const records = await copies[0].readRaw();
      expect(erased.filter((token) => records.includes(token))).toEqual([]);
    }

    await Promise.all(blocks);
    const read =
      "Object.fromEntries(settings.keys().map((key) => [key, String(settings.get(key)).match(/<\\d+>/g).join('')]))";
    for (const copy of copies) await expect.poll(() => copy.run(read), { timeout: 20_000 }).toEqual(values);
    expect(outcomes).toEqual(new Set(['stored', 'storage-full', 'stale-read']));
  },
);

test('a tab that is frozen as it writes holds nobody up, and the others hear of its write', async () => {
  const [frozen, other] = [await startCopy('frozen', 'tab'), await startCopy('frozen', 'tab')];
  await frozen.run("document.addEventListener('freeze', () => settings.set('a', 'last words'))");
  await frozen.setLifecycle('frozen');
  await until(() => other.run("settings.get('a') === 'last words'"));
  await other.run('settings.update((draft) => void draft.count++)');
  expect(await other.run("settings.get('count')")).toBe(1);
});

// Chromium stops a frozen tab's worker in the middle of its script. Where it stops is chance, hence the many rounds.
test('a worker that is frozen as it writes holds nobody up', async () => {
  const ROUNDS = 100;
  const INCREMENT = 'settings.update((draft) => void draft.count++)';
  const [frozen, other] = [
    await startCopy('frozen-worker', 'worker'),
    await startCopy('frozen-worker', 'tab'),
  ];
  for (let round = 0; round < ROUNDS; round++) {
    await frozen.run(
      `void (self.writes = (async () => { for (let n = 0; n < 4; n++) await ${INCREMENT}; })())`,
    );
    await frozen.setLifecycle('frozen');
    await other.run(INCREMENT);
    await frozen.setLifecycle('active');
    await frozen.run('self.writes');
  }
  await other.run('settings.sync()');
  expect(await other.run("settings.get('count')")).toBe(5 * ROUNDS);
});
