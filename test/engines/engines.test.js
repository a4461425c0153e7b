import { afterAll, describe, expect, test } from 'vitest';
import { countInTwoTabsAndAWorker } from '../contract/settings-tabs.js';
import { serveSources } from '../support/serve.js';
import { firefox, webkit } from './drivers.js';

const server = await serveSources();
const blank = `${server.url}test/support/blank.html`;
afterAll(() => server.close());

for (const [engine, launch] of Object.entries({ firefox, webkit })) {
  describe(engine, async () => {
    const browser = await launch();
    afterAll(() => browser.close());
    const tab = await browser.open(blank);
    await tab.evaluate(
      "void ((window.uncaught = []), addEventListener('error', ({ message }) => uncaught.push(message)))",
    );

    const cases = "import('/test/contract/suites.js').then(({ allCases }) => allCases)";
    for (const name of await tab.evaluate(`${cases}.then(Object.keys)`)) {
      test(name, async () => {
        const run = `${cases}.then((cases) => cases[${JSON.stringify(name)}]())`;
        expect(
          await tab.evaluate(
            `${run}.then(() => uncaught.splice(0).join() || 'passed', (error) => error + '\\n' + error?.stack)`,
          ),
        ).toBe('passed');
      });
    }

    test('two tabs and a worker that each add 1 a hundred times make 300', () =>
      countInTwoTabsAndAWorker(() => browser.open(blank)));
  });
}
