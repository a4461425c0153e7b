// What `krelay/vite` does to a build.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { until } from '../support/waiting.js';
import { visit } from './app.js';
import {
  configWith,
  expectAllToWork,
  expectHostsToRun,
  expectText,
  usePluginApp,
  VITE_VERSIONS,
} from './plugin-app.js';

// The default target of Vite 6 has no top-level `await`, on either thread.
const BUILD = 'npx vite build --target es2022';

// One edit can start several builds, and each empties `dist`. This plugin moves a whole copy of each into `builds`.
const KEEP_EACH_BUILD = `{
  name: 'keep-each-build',
  async writeBundle() {
    const { cpSync, readdirSync, renameSync } = await import('node:fs');
    cpSync('dist', 'copy', { recursive: true });
    renameSync('copy', 'builds/' + readdirSync('builds').length);
  },
}`;

const scriptsOf = (app, folder = 'dist') =>
  readdirSync(join(app.root, folder, 'assets')).filter((name) => name.endsWith('.js'));
const scriptsWith = (app, text, folder = 'dist') =>
  scriptsOf(app, folder).filter((name) => app.read(`${folder}/assets/${name}`).includes(text));
const namedByPage = (app) => app.read('dist/index.html').match(/[\w.-]+\.js\b/g);

/** The scripts that run with one, whatever the bundler says of them. */
function loadedWith(app, first) {
  const names = new Set([first]);
  for (const name of names) {
    for (const [, path] of app.read(`dist/assets/${name}`).matchAll(/\b(?:import|from) ?"(\.\/[^"]+)"/g))
      names.add(basename(path));
  }
  return [...names];
}

describe.each(VITE_VERSIONS)('built by Vite %s', (version) => {
  const app = usePluginApp(version);

  test("everything works under a Content Security Policy of 'self'", async () => {
    await app.run(BUILD);
    const headers = { 'Content-Security-Policy': "default-src 'self'; img-src data:" };
    await expectAllToWork(await visit(await app.serve('dist', { headers })));
  });

  test('nothing of development is in the build, and under Vite 8 no module is in two files', async () => {
    app.write(configWith('build: { sourcemap: true }'));
    app.edit('plain.worker.js', "import { lazyText } from './lazy-both.js';", "const lazyText = '';");
    await app.run(BUILD);
    const maps = readdirSync(join(app.root, 'dist/assets')).filter((name) => name.endsWith('.js.map'));
    const modules = maps.flatMap((name) => JSON.parse(app.read(`dist/assets/${name}`)).sources);
    const repeats = modules.filter((name, index) => modules.indexOf(name) < index);
    expect(modules).toContain('../../both.js');
    expect(repeats).toEqual(version === '8' ? [] : expect.arrayContaining(['../both.js']));
    expect(modules.filter((name) => name.includes('/src/vite/'))).toEqual([]);
  });

  test('the page preloads all that its workers need to start, and nothing lazy', async () => {
    await app.run(BUILD);
    const entries = ['Thrown in the worker', 'Second: ', 'alive '].flatMap((text) => scriptsWith(app, text));
    expect(entries).toHaveLength(3);
    expect(namedByPage(app)).toEqual(
      expect.arrayContaining(entries.flatMap((entry) => loadedWith(app, entry))),
    );
    const later = ['Lazy work on', 'Text of the page alone', 'Text that both load later', 'A classic worker'];
    for (const text of later) {
      expect(scriptsWith(app, text)).not.toEqual([]);
      expect(scriptsWith(app, text).filter((name) => namedByPage(app).includes(name))).toEqual([]);
    }
  });

  test("a worker that is not KRelay's is built as it is without the plugin", async () => {
    const plainWorker = async () => {
      await app.run(BUILD);
      return scriptsWith(app, 'Plain: ').map((name) => app.read(`dist/assets/${name}`));
    };
    const withPlugin = await plainWorker();
    app.write(configWith("worker: { format: 'iife' }", ''));
    for (const name of ['app', 'shared']) app.edit(`${name}.worker.js`, 'await Promise', 'Promise');
    app.edit('app.worker.js', /.*import\('.*\n.*\n/.exec(app.read('app.worker.js'))[0], '');
    expect(withPlugin).toHaveLength(1);
    expect(await plainWorker()).toEqual(withPlugin);
  });

  test.each(['/shop/', './'])('everything works with the base %s', async (base) => {
    app.write(configWith(`base: '${base}'`));
    await app.run(BUILD);
    await expectAllToWork(await visit(await app.serve('dist', { base: '/shop/' })));
  });

  test("source maps lead to the line of a worker's error, and to the lines after a worker's start", async () => {
    app.write(configWith('build: { sourcemap: true }'));
    await app.run(BUILD);
    const page = await visit(await app.serve('dist'));
    const sourceLineAt = (name, line, column) => {
      const map = new SourceMap(JSON.parse(app.read(`dist/assets/${name}.map`)));
      const { originalSource, originalLine } = map.findEntry(line, column);
      return app.read(basename(originalSource)).split('\n')[originalLine];
    };
    const stack = await page.evaluate('tools.fail().catch((error) => error.stack)');
    const [, name, line, column] = stack.match(/([\w.-]+\.js):(\d+):(\d+)/);
    expect(sourceLineAt(name, line - 1, column - 1)).toContain('Thrown in the worker');

    const [main] = scriptsWith(app, 'askClassic');
    const before = app.read(`dist/assets/${main}`).split('askClassic')[0].split('\n');
    expect(sourceLineAt(main, before.length - 1, before.at(-1).length)).toContain('askClassic');
  });

  test('a module that fails in a shared chunk fails the hosts', async () => {
    app.write({
      'both.js': `${app.read('both.js')}\nif (!globalThis.document) throw new Error('It needs a page');`,
    });
    await app.run(BUILD);
    const page = await visit(await app.serve('dist'), [/It needs a page/]);
    const ends = () => page.evaluate('Object.values(hosts).map((host) => host.getState().error?.message)');
    await expect
      .poll(ends, { timeout: 30_000 })
      .toEqual(Array(3).fill(expect.stringContaining('It needs a page')));
  });

  test("manualChunks may put the page's code beside a worker's, which does not run it", async () => {
    const manualChunks = "(id) => (/lazy-(both|screen)\\.js/.test(id) ? 'vendor' : undefined)";
    app.write(configWith(`build: { rollupOptions: { output: { manualChunks: ${manualChunks} } } }`));
    await app.run(BUILD);
    const page = await visit(await app.serve('dist'));
    await expectHostsToRun(page);
    expect(await page.evaluate('tools.work()')).toBe('Lazy work on: Text that both load later');
  });

  test('with share: false, Vite builds each worker by itself', async () => {
    app.write(configWith("worker: { format: 'es' }", 'krelay({ share: false })'));
    await app.run(BUILD);
    expect(namedByPage(app)).toHaveLength(1);
    await expectAllToWork(await visit(await app.serve('dist')));
  });

  test("a worker that is not KRelay's may need a loader of worker.plugins, or import an external", async () => {
    const loader =
      "{ name: 'words', transform: (code, id) => id.endsWith('.words') ? `export const lazyText = '${code}'` : null }";
    app.write({ 'text.words': 'Five words are in here' });
    app.write(
      configWith(
        `worker: { format: 'es', plugins: () => [${loader}], rollupOptions: { external: ['/far.js'] } }`,
      ),
    );
    app.edit('plain.worker.js', "'./lazy-both.js';", "'./text.words'; import '/far.js';");
    await app.run(BUILD);
    app.write({ 'dist/far.js': '' });
    const page = await visit(await app.serve('dist'));
    await expectHostsToRun(page);
    expect(await page.evaluate('askPlain()')).toBe('Plain: 22');
  });

  test("a worker gets a module that is external only to the page's build", async () => {
    const external =
      "{ name: 'far', enforce: 'pre', resolveId: (source) => (source === './only-worker.js' ? { id: '/far.js', external: true } : null) }";
    app.write(configWith("worker: { format: 'es' }", `${external}, krelay()`));
    await app.run(BUILD);
    await expectAllToWork(await visit(await app.serve('dist')));
  });

  test.each([
    [
      'renderBuiltUrl',
      "experimental: { renderBuiltUrl: (name, { hostType }) => hostType === 'js' ? { runtime: `window.location.origin + '/${name}'` } : { relative: true } }",
    ],
    ['an intro', "build: { rollupOptions: { output: { intro: 'window.global = window;' } } }"],
  ])('code that %s writes for the page stays out of the workers', async (_, option) => {
    app.write(configWith(`${option}, worker: { format: 'es' }`));
    await app.run(BUILD);
    await expectAllToWork(await visit(await app.serve('dist')));
  });

  // Vite 6 does not watch the files of a worker.
  if (version !== '6.4') {
    test('under build --watch, a polyfill can be added to a worker and deleted', async () => {
      const buildWith = (text) =>
        readdirSync(join(app.root, 'builds'))
          .map((name) => `builds/${name}`)
          .find((folder) => scriptsWith(app, text, folder).length);
      async function expectGreeting(marker, greeting) {
        await until(() => buildWith(`${marker}: `));
        await expectText(
          await visit(await app.serve(buildWith(`${marker}: `))),
          'second',
          `${marker}: ${greeting}`,
        );
      }
      const original = app.read('second.worker.js');
      mkdirSync(join(app.root, 'builds'));
      app.write({
        ...configWith('', `krelay(), ${KEEP_EACH_BUILD}`),
        'loud.js': 'globalThis.punctuate = (text) => `${text}!`;',
      });
      app.spawn(`${BUILD} --watch`);
      await expectGreeting('Second', 'Text of both threads.');
      app.write({ 'second.worker.js': `import './loud.js';\n${original.replace('Second', 'Louder')}` });
      await expectGreeting('Louder', 'Text of both threads!');
      app.write({ 'second.worker.js': original.replace('Second', 'Quieter') });
      rmSync(join(app.root, 'loud.js'));
      await expectGreeting('Quieter', 'Text of both threads.');
    });
  }

  test('the manifest has one entry, which is the page', async () => {
    app.write(configWith("build: { manifest: 'manifest.json' }"));
    await app.run(BUILD);
    const files = Object.values(JSON.parse(app.read('dist/manifest.json')));
    expect(files.filter(({ isEntry }) => isEntry).map(({ src }) => src)).toEqual(['index.html']);
  });
});

describe('beside @vitejs/plugin-legacy', () => {
  const app = usePluginApp('8', '@vitejs/plugin-legacy@8 terser@5');

  test('with only legacy chunks, the workers run', async () => {
    app.write({
      'vite.config.js': `
        import legacy from '@vitejs/plugin-legacy';
        import { krelay } from 'krelay/vite';
        export default { plugins: [legacy({ renderModernChunks: false, targets: 'chrome 100' }), krelay()], worker: { format: 'es' } };`,
    });
    await app.run('npx vite build');
    await expectHostsToRun(await visit(await app.serve('dist')));
  });
});

describe('under Vite 5', () => {
  const app = usePluginApp('5.4', 'vitest@1');

  test('a build is told that the plugin needs 6', async () => {
    await expect(app.run(BUILD)).rejects.toThrow('version 6 or newer');
  });

  test('Vitest 1, which brings that Vite to any app, runs the tests', async () => {
    const start = "() => new Worker(new URL('./app.worker.js', import.meta.url), { type: 'module' })";
    app.write({
      'app.test.js': `test('it starts a worker', () => expect(String(${start})).toContain('Worker'));`,
    });
    expect(await app.run('npx vitest run --globals --no-color')).toContain('1 passed');
  });
});
