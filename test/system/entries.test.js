import { expect, test } from 'vitest';
import { bundle } from '../../scripts/bundle.js';
import { IMPORTS, measure } from '../../scripts/sizes.js';
import { entries } from '../../scripts/sources.js';
import { run } from '../support/shell.js';

test.each(Object.entries(IMPORTS))(
  '%s stays within its budget, and draws on nothing else',
  async (_, [source, budget, folders]) => {
    const { gzipped, files } = await measure(source);
    const drawnOn = files.map((file) => file.match(/\/dist\/(?:src\/)?(\w+)\/[\w/-]+\.js$/)?.[1]);
    expect(new Set(drawnOn.filter((folder) => folder && folder !== 'common'))).toEqual(new Set(folders));
    expect(files.some((file) => file.includes('/node_modules/'))).toBe(folders.includes('model'));
    expect(gzipped).toBeLessThanOrEqual(budget);
  },
);

test('a worker that imports the browser contracts gets no page code', async () => {
  const { code } = await bundle(
    "import * as it from 'krelay/browser'; globalThis.kept = [it.FilesFeature, it.ClipboardFeature, it.defineNavigation];",
  );
  expect(code).not.toMatch(/document|navigator|window/);
});

test('only a worker that defines a family carries the code of instances', async () => {
  const filesOf = async (names) => {
    const { files } = await bundle(
      `import { ${names} } from 'krelay/model/worker'; globalThis.kept = [${names}];`,
    );
    return files.flatMap((file) => file.match(/\/families\/(.*)\.js$/)?.[1] ?? []).sort();
  };
  expect(await filesOf('exposeModels')).toEqual(['history', 'missing-family', 'served-family']);
  expect(await filesOf('exposeModels, family')).toContain('instance');
});

test('a bare import of krelay/model/worker survives a bundler, and watches the worker', async () => {
  const { code } = await bundle("import 'krelay/model/worker';");
  expect(code).toContain('unhandledrejection');
});

const node = (script) =>
  run(`node --input-type=module -e "${script.replaceAll('\n', ' ')}"`, { timeout: 60_000 });

test('importing every entry in Node starts nothing, and adds no global', async () => {
  const script = `
    await Promise.all(['react', 'vue', 'svelte', 'svelte/reactivity', 'svelte/internal/client', 'mobx', 'comlink'].map((name) => import(name)));
    const before = Reflect.ownKeys(globalThis);
    for (const name of ['setTimeout', 'setInterval', 'MessageChannel', 'BroadcastChannel']) globalThis[name] = undefined;
    ${entries.map(({ name }) => `await import('${name}');`).join(' ')}
    console.log(Reflect.ownKeys(globalThis).filter((key) => !before.includes(key)));`;
  expect(await node(script)).toBe('[]\n');
});

test.each([
  ['Node', ''],
  ['jsdom', "globalThis.document = new (await import('jsdom')).JSDOM().window.document;"],
])(
  'in %s the relay replays with no frames, and a waiting command does not keep the process alive',
  async (_, setUp) => {
    const script = `${setUp}
    const { KRelay, defineFeature } = await import('krelay');
    const [Toast, Nav] = [defineFeature('toast'), defineFeature('nav')];
    KRelay.proxy(Nav).push('waits for five minutes');
    KRelay.proxy(Toast).show('replayed');
    const registration = KRelay.register(Toast, { show: console.log });
    KRelay.proxy(Toast).show('next');
    await KRelay.flush();
    registration.dispose();
    await KRelay.flush();
    KRelay.register(Nav, {}).dispose();
    await KRelay.flush();
    console.log('flushed');`;
    expect(await node(script)).toBe('replayed\nnext\nflushed\n');
  },
);
