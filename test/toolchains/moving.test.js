// An ordinary Redux app, before and after it has moved by docs/moving.md. The same tests run on each form.
import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.js';
import { makeApp, visit, VITE_DEV } from './app.js';

const GUIDE = examplesOf('docs/moving.md');
const fromGuide = (...names) => Object.fromEntries(names.map((name) => [name, GUIDE[name]]));
const filesOf = (template) => {
  const folder = new URL(`apps/${template}/`, import.meta.url);
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]),
  );
};

const ON_ONE_THREAD = { ...filesOf('expenses'), ...fromGuide('saving.ts') };
const MOVED = {
  ...ON_ONE_THREAD,
  ...filesOf('expenses-moved'),
  ...fromGuide('app.worker.ts', 'host.ts', 'vite.config.ts'),
};

function moveTheListener(app) {
  app.write(fromGuide('features.ts', 'budget.ts'));
  app.edit('store.ts', "import { budget } from './budget';", '');
  app.edit('store.ts', '.concat(budget.middleware)', '');
  app.edit('app.worker.ts', 'import { data }', "import { budget } from './budget';\nimport { data }");
  app.edit(
    'app.worker.ts',
    'data.reducer',
    'data.reducer, middleware: (usual) => usual().concat(budget.middleware)',
  );
  app.edit('App.tsx', '  return (', '  useFeature(Toast, { show: toast });\n  return (');
  const imports =
    "import { useFeature } from 'krelay/react'; import { Toast } from './features'; import { toast } from './toast';";
  app.write({ 'App.tsx': imports + app.read('App.tsx') });
}

const FORMS = [
  ['on one thread', 0, (app) => app.write(ON_ONE_THREAD)],
  ['with its data in a worker', 1, (app) => app.write(MOVED)],
  ['with its listener in the worker too', 1, (app) => [app.write(MOVED), moveTheListener(app)]],
];

let app;
beforeAll(async () => {
  app = await makeApp({
    packages:
      'vite@8 @vitejs/plugin-react@6 react@19 react-dom@19 @reduxjs/toolkit@2 react-redux@9 ' +
      'typescript@5.9 @types/react@19 @types/react-dom@19 esbuild@0.28',
  });
});

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const rowsOf = (page) => eventually(() => page.locator('li').allTextContents());
const headingOf = (page) => eventually(() => page.getByRole('heading').textContent());

describe.each(FORMS)('the app %s', (_, workers, write) => {
  const open = async () => visit(await app.serve('dist'));

  beforeAll(async () => {
    write(app);
    await app.run(
      'npx tsc --noEmit --strict --skipLibCheck --jsx react-jsx --module preserve --target esnext main.tsx',
    );
    await app.run('npx vite build');
  });

  test('adds and removes expenses, each with an id of its own', async () => {
    const page = await open();
    await page.getByText('Add tea').evaluate((button) => [button.click(), button.click()]);
    await rowsOf(page).toEqual(['1. Tea', '2. Tea']);
    await page.getByText('1. Tea').click();
    await rowsOf(page).toEqual(['2. Tea']);
    await headingOf(page).toBe('Total: 40');
    expect(page.workers()).toHaveLength(workers);
  });

  test('imports a file, which clears the filter, and filters as the user types', async () => {
    const page = await open();
    await page.getByLabel('Filter').fill('nothing');
    const lines = Array.from({ length: 5000 }, (_, index) => `Item ${index},0`);
    await page
      .getByLabel('Import')
      .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(lines.join('\n')) });
    await eventually(() => page.locator('li').count()).toBe(20);
    await page.getByLabel('Filter').pressSequentially('4999');
    await rowsOf(page).toEqual(['5000. Item 4999']);
  });

  test('keeps its expenses through a reload, and goes on from them', async () => {
    const page = await open();
    for (let count = 0; count < 2; count++) await page.getByText('Add tea').click();
    await rowsOf(page).toEqual(['1. Tea', '2. Tea']);
    await page.reload();
    await page.getByText('Add tea').click();
    await rowsOf(page).toEqual(['1. Tea', '2. Tea', '3. Tea']);
  });

  test('leaves nothing to the next user, not even an expense that was on its way', async () => {
    const page = await open();
    await page.getByText('Add tea').click();
    await rowsOf(page).toEqual(['1. Tea']);
    const saved = await page.getByRole('button').evaluateAll(([add, signOut]) => {
      add.click();
      signOut.click();
      return JSON.parse(localStorage.expenses).expenses;
    });
    await page.getByText('Add tea').click();
    await headingOf(page).toBe('Total: 40');
    await rowsOf(page).toEqual(['1. Tea']);
    expect(saved).toEqual([]);
  });

  test('keeps its expenses when the file that runs its reducer is edited in development', async () => {
    // With the dependencies of the form before, Vite would find a new import late, and reload the page.
    const page = await visit(await app.start(`${VITE_DEV} --force`));
    await page.getByText('Add tea').click();
    await rowsOf(page).toEqual(['1. Tea']);
    const file = workers ? 'app.worker.ts' : 'store.ts';
    const hasRun = page.waitForEvent('console', (message) => message.text() === 'Edited');
    app.write({ [file]: `${app.read(file)}\nconsole.log('Edited');` });
    await hasRun;
    await page.getByText('Add tea').click();
    await rowsOf(page).toEqual(['1. Tea', '2. Tea']);
    expect(await page.evaluate('JSON.parse(localStorage.expenses).total')).toBe(80);
  });

  test('warns once when the total passes the budget', async () => {
    const page = await open();
    for (let count = 0; count < 4; count++) await page.getByText('Add tea').click();
    await headingOf(page).toBe('Total: 160');
    await eventually(() => page.getByRole('status').allTextContents()).toEqual(['Over budget']);
  });
});

test('the move adds at most 15 lines, and changes three', () => {
  const linesOf = (text = '') => text.split('\n').filter((line) => line.trim() && !line.startsWith('//'));
  const only = (these, those) =>
    Object.keys(these).flatMap((name) =>
      linesOf(these[name]).filter((line) => !linesOf(those[name]).includes(line)),
    );
  const changed = only(ON_ONE_THREAD, MOVED).length;
  expect(changed).toBe(3);
  expect(only(MOVED, ON_ONE_THREAD).length - changed).toBeLessThanOrEqual(15);
});

describe("the guide's own app", () => {
  beforeAll(async () => {
    app.write({
      ...GUIDE,
      'main.tsx': ON_ONE_THREAD['main.tsx'],
      'App.tsx': `
        import { Expenses } from './Expenses';
        import { WorkerAlert } from './WorkerAlert';
        export const App = () => <><WorkerAlert /><Expenses /></>;`,
    });
    await app.run('npx vite build');
  });

  test('shows an expense at once while the worker is held up, and never twice', async () => {
    const page = await visit(await app.serve('dist'));
    let letThrough;
    const gate = new Promise((resolve) => (letThrough = resolve));
    await page.route(/app\.worker/, async (route) => gate.then(() => route.continue()));
    await page.reload({ waitUntil: 'commit' });
    const button = page.getByRole('button');
    await button.evaluate((element) => {
      window.seen = [];
      const note = () => window.seen.push(`${element.textContent}, busy: ${element.ariaBusy}`);
      new MutationObserver(note).observe(element, { attributes: true, characterData: true, subtree: true });
      element.click();
    });
    await eventually(() => page.evaluate('seen')).toEqual(['Add to 1 expenses, busy: true']);
    letThrough();
    await eventually(() => page.evaluate('seen')).toEqual([
      'Add to 1 expenses, busy: true',
      'Add to 1 expenses, busy: false',
    ]);
  });

  test('says that its worker has failed to start, and offers a way on', async () => {
    const page = await visit(await app.serve('dist'), [/ERR_FAILED/, /worker failed to start/]);
    await page.route(/app\.worker/, (route) => route.abort());
    await page.reload();
    await page.getByText('Your changes cannot be saved.').waitFor();
    await page.unrouteAll();
    await Promise.all([page.waitForEvent('load'), page.getByText('Reload').click()]);
    await page.getByText('Add to 0').click();
    await page.locator('[aria-busy=false]', { hasText: 'Add to 1' }).waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  test("has a worker whose stack is about half the page's", async () => {
    const page = await visit(await app.serve('dist'));
    await eventually(() => page.workers()).toHaveLength(1);
    const longestSpread = () => {
      for (let length = 10_000; ; length += 5000) {
        try {
          [].push(...Array(length));
        } catch {
          return length;
        }
      }
    };
    const share = (await page.workers()[0].evaluate(longestSpread)) / (await page.evaluate(longestSpread));
    expect(Math.abs(share - 0.5)).toBeLessThan(0.15);
  });

  test('can be searched for the import that brings a UI library into its worker', async () => {
    app.write({ 'index.ts': "export * from './data';\nexport * from './Expenses';" });
    app.edit('app.worker.ts', './data', './index');
    const [command] = readFileSync('docs/moving.md', 'utf8').match(/npx esbuild .*/);
    expect(await app.run(`${command} 2>&1`)).toMatch(
      /node_modules\/react\/index\.js.*\n.*Expenses\.tsx.*\n.*index\.ts/,
    );
  });
});
