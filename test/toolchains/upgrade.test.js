// The examples in the last release's manual, with nothing changed but what the changelog says.
import { readFileSync, rmSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { examplesIn, firstCommandOf } from '../../scripts/doc-examples.js';
import { compileExamples } from '../support/compile.js';
import { run } from '../support/shell.js';
import { appIn, html, visit } from './app.js';

const LAST_RELEASE = 'bd1997d';
// Within the checkout, so that the examples find its packages, and `krelay` is its build.
const app = appIn(resolve('test/.releases/examples'));

/** By path, in a folder for each page. Each page builds on the first command of the manual. */
async function readOldExamples() {
  const paths = await run(`git ls-tree --name-only ${LAST_RELEASE} README.md docs/`);
  const examplesOn = async (page) => examplesIn(await run(`git show ${LAST_RELEASE}:${page}`));
  const firstCommand = firstCommandOf(await examplesOn('docs/commands.md'));
  const files = {};
  for (const page of paths.match(/.*\.md$/gm)) {
    for (const [name, code] of Object.entries({ ...firstCommand, ...(await examplesOn(page)) })) {
      files[`${basename(page, '.md')}/${name}`] = code;
    }
  }
  return files;
}

/** Each paragraph of a diff in the newest release, with the comment that last stood above it. */
function readSteps() {
  const [, release] = readFileSync('CHANGELOG.md', 'utf8').split(/^## /m);
  return [...release.matchAll(/^```diff\n([^]*?)^```/gm)].flatMap(([, diff]) => {
    let place;
    return diff.split('\n\n').map((paragraph) => {
      const lines = paragraph.trimEnd().split('\n');
      if (lines[0].startsWith(' // ')) place = lines.shift().slice(4);
      const without = (sign) =>
        lines.flatMap((line) => (line[0] === sign ? [] : `${line.slice(1)}\n`)).join('');
      return { place, before: without('+'), after: without('-') };
    });
  });
}

const steps = readSteps();
let files;

beforeAll(async () => {
  files = await readOldExamples();
  for (const { place, before, after } of steps.filter(({ place }) => place?.endsWith('.ts'))) {
    const paths = Object.keys(files).filter(
      (path) => basename(path) === place && files[path].includes(before),
    );
    expect(paths, before).toHaveLength(1);
    files[paths[0]] = files[paths[0]].replace(before, after);
  }
  rmSync(app.root, { recursive: true, force: true });
  app.write({
    ...files,
    // The checkout's own package.json would have a build drop each import that is only for its effect.
    'vite.config.js': "export default { worker: { format: 'es', rolldownOptions: { treeshake: false } } };",
  });
});

/** Builds a page whose script is `main`, and resolves with what that script puts into `window.result`. */
async function resultOf(folder, main) {
  app.write({ 'index.html': html(`/${folder}/page.js`), [`${folder}/page.js`]: main });
  await app.run(`npx vite build ${app.root}`);
  const page = await visit(await app.serve('dist'));
  return (await page.waitForFunction('window.result')).jsonValue();
}

test.each(['dom', 'webworker'])('those for the %s compile', async (lib) => {
  const paths = Object.keys(files).map((path) => resolve(app.root, path));
  expect(await compileExamples(paths, lib)).toBe('');
});

test('those that are tests pass', async () => {
  const output = await app.run(`npx vitest run --root ${app.root} --reporter json .test.ts ThemeButton`);
  const results = JSON.parse(output).testResults.map(({ name, status }) => [basename(name), status]);
  expect(Object.fromEntries(results)).toEqual({
    'greeting.test.ts': 'passed',
    'login.test.ts': 'passed',
    'store.test.ts': 'passed',
    'ThemeButton.test.jsx': 'passed',
  });
});

test('the Redux slice runs in its worker', async () => {
  const main = `
    import { added } from './data';
    import { setupStore } from './store';
    const store = setupStore();
    await store.dispatch(added({ id: 'tea', amount: 40 }));
    window.result = store.getState().data;`;
  expect(await resultOf('moving', main)).toEqual({ expenses: [{ id: 'tea', amount: 40 }], total: 40 });
});

test('the blog signs in, publishes, and forgets at a sign-out', async () => {
  app.write({
    'routes/server.worker.js': "import './server.js'; import './blog.worker';",
    'routes/server.js': `
      const feeds = { 'Bearer null': ['Public'], 'Bearer of secret': ['Private'] };
      self.fetch = async (path, { headers: { Authorization }, body }) => {
        if (path === '/api/tokens') return Response.json('of ' + body);
        if (path === '/api/articles') feeds[Authorization].push(body);
        return Response.json(feeds[Authorization]);
      };`,
  });
  const main = `
    import { connectModels } from 'krelay/model';
    import { account } from './account';
    import { signIn } from './sign-in';
    const blog = connectModels('blog', () => new Worker(new URL('./server.worker.js', import.meta.url), { type: 'module' }));
    ${steps.find(({ place }) => place === 'On the page, where the host is made').after}
    const feed = blog.family('feed', { titles: [] })();
    const seen = [];
    feed.subscribe(() => seen.push(feed.getState().titles.join()));
    const untilShown = (titles) => new Promise((resolve) => feed.subscribe(() => seen.at(-1) === titles && resolve()));
    await untilShown('Public');
    await Promise.all([untilShown('Private'), signIn(blog, 'secret', () => {})]);
    await Promise.all([untilShown('Private,New'), blog.model('editor').call.publish('New')]);
    await Promise.all([untilShown('Public'), signOut()]);
    window.result = seen;`;
  expect(await resultOf('routes', main)).toEqual(['Public', '', 'Private', 'Private,New', '', 'Public']);
});
