// What `krelay/vite` does to a build.
import { readdirSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeApp, visit } from './app.js';
import { configWith, expectAllToWork, expectHostsToRun, usePluginApp, VITE_VERSIONS } from './plugin-app.js';

// The default target of Vite 6 has no top-level `await`, on either thread.
const BUILD = 'npx vite build --target es2022';

const scriptsOf = (app) => readdirSync(join(app.root, 'dist/assets')).filter((name) => name.endsWith('.js'));
const scriptsWith = (app, text) =>
  scriptsOf(app).filter((name) => app.read(`dist/assets/${name}`).includes(text));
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

  test('no module is in two files, and nothing of development is in any', async () => {
    app.write(configWith('build: { sourcemap: true }'));
    app.edit('plain.worker.js', "import { lazyText } from './lazy-both.js';", "const lazyText = '';");
    await app.run(BUILD);
    const maps = readdirSync(join(app.root, 'dist/assets')).filter((name) => name.endsWith('.js.map'));
    const modules = maps.flatMap((name) => JSON.parse(app.read(`dist/assets/${name}`)).sources);
    expect(modules).toContain('../../both.js');
    expect(modules.filter((name, index) => modules.indexOf(name) < index)).toEqual([]);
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

  const chunking = (pattern) =>
    `build: { rollupOptions: { output: { manualChunks: (id) => (${pattern}.test(id) ? 'vendor' : undefined) } } }`;

  test('manualChunks may group what a worker imports', async () => {
    app.write(configWith(chunking(/lazy-(both|work)/)));
    await app.run(BUILD);
    await expectAllToWork(await visit(await app.serve('dist')));
  });

  test("manualChunks that would bring the page's code into a worker fails the build, and share: false mends it", async () => {
    const mixing = chunking(/lazy-(both|screen)\.js/);
    app.write(configWith(mixing));
    await expect(app.run(BUILD)).rejects.toThrow(/app\.worker\.js would run lazy-screen\.js[^]*share: false/);
    app.write(configWith(`${mixing}, worker: { format: 'es' }`, 'krelay({ share: false })'));
    await app.run(BUILD);
    const page = await visit(await app.serve('dist'));
    await expectHostsToRun(page);
    expect(await page.evaluate('tools.work()')).toBe('Lazy work on: Text that both load later');
  });

  test('the manifest has one entry, which is the page', async () => {
    app.write(configWith("build: { manifest: 'manifest.json' }"));
    await app.run(BUILD);
    const files = Object.values(JSON.parse(app.read('dist/manifest.json')));
    expect(files.filter(({ isEntry }) => isEntry).map(({ src }) => src)).toEqual(['index.html']);
  });
});

test('Vite 5 is told that the plugin needs 6', async () => {
  const app = await makeApp({ packages: 'vite@5.4 zustand@5', template: 'plugin' });
  await expect(app.run(BUILD)).rejects.toThrow('version 6 or newer');
});
