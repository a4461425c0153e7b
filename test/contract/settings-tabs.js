import { expect } from 'vitest';

const join = (name) => `import('/test/support/settings-tab.js').then(({ join }) => join('${name}'))`;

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
