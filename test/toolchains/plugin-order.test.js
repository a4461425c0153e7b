// Random graphs of modules that log when they run, built with `krelay/vite` and without it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SEED } from '../support/seed.js';
import { range } from '../support/waiting.js';
import { html, visit } from './app.js';
import { configWith, usePluginApp, VITE_VERSIONS } from './plugin-app.js';

const MODULES = 9;
const THREADS = ['page', 'first', 'second'];

const someModules = (maxLength) => fc.uniqueArray(fc.nat(MODULES - 1), { maxLength });
const moduleOf = fc.record({
  imports: someModules(3),
  importsNames: fc.boolean(),
  kind: fc.constantFrom('plain', 'plain', 'plain', 'plain', 'awaits', 'CommonJS'),
});
const threadOf = fc.record({ imports: someModules(4), importsNames: fc.boolean(), lazy: someModules(2) });

/** Without `hasCircles`, a module imports only those after it. With circles, none awaits. */
function tidy({ modules, hasCircles, threads }) {
  const tidyModule = ({ imports, importsNames, kind }, index) => ({
    imports: kind === 'CommonJS' ? [] : imports.filter((other) => hasCircles || other > index),
    importsNames,
    kind: hasCircles && kind === 'awaits' ? 'plain' : kind,
  });
  return { modules: modules.map(tidyModule), threads };
}

const ALL_GRAPHS = fc.sample(
  fc
    .record({
      modules: fc.array(moduleOf, { minLength: MODULES, maxLength: MODULES }),
      hasCircles: fc.boolean(),
      threads: fc.tuple(...THREADS.map(() => threadOf)),
    })
    .map(tidy),
  { seed: SEED, numRuns: 60 },
);

function filesOf({ modules, threads }) {
  const pathOf = (index) => `./${index}.${modules[index].kind === 'CommonJS' ? 'cjs' : 'js'}`;
  const log = (text) => `(globalThis.log ??= []).push('${text}');`;
  const importsOf = ({ imports, importsNames }) =>
    imports.map((index) =>
      importsNames
        ? `import use${index} from '${pathOf(index)}'; (globalThis.kept ??= []).push(() => use${index});`
        : `import '${pathOf(index)}';`,
    );
  const moduleCode = (module, index) => [
    ...importsOf(module),
    log(index),
    module.kind === 'awaits' ? 'await 0;' : '',
    module.kind === 'CommonJS' ? 'module.exports = () => {};' : 'export default function use() {}',
  ];
  const threadCode = (thread) => [
    ...importsOf(thread),
    log('entry'),
    `const loadAll = async () => { ${thread.lazy.map((index) => `await import('${pathOf(index)}');`).join(' ')} return log; };`,
  ];
  const logOf = (name) =>
    `new Promise((resolve) => (new Worker(new URL('./${name}.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => data.log && resolve(data.log)))`;

  const [page, ...workers] = threads;
  const files = [
    ['index.html', [html('./page.js')]],
    [
      'page.js',
      [...threadCode(page), `window.logs = Promise.all([loadAll(), ${logOf('first')}, ${logOf('second')}]);`],
    ],
    ...workers.map((worker, index) => [
      `${THREADS[index + 1]}.js`,
      [
        ...threadCode(worker),
        "import { KRelay } from 'krelay/worker';",
        'loadAll().then((log) => postMessage({ log, scope: KRelay.scope }));',
      ],
    ]),
    ...modules.map((module, index) => [pathOf(index), moduleCode(module, index)]),
  ];
  return files.map(([name, lines]) => [name, lines.join('\n')]);
}

/** The order of the language, where a module that awaits holds up all that come after it, as in any bundle. */
function orderOf({ modules }, { imports, lazy }) {
  const [log, met] = [[], new Set()];
  function run(index) {
    if (met.has(index)) return;
    met.add(index);
    modules[index].imports.forEach(run);
    log.push(String(index));
  }
  imports.forEach(run);
  log.push('entry');
  lazy.forEach(run);
  return log;
}

describe.each(VITE_VERSIONS)('built by Vite %s', (version) => {
  const app = usePluginApp(version);
  // Earlier versions build each worker apart, which is slow, and leaves the plugin little to get wrong.
  const graphs = version === '8' ? ALL_GRAPHS : ALL_GRAPHS.slice(0, 8);

  async function logsWith(plugin) {
    const input = JSON.stringify(range(graphs.length).map((index) => `graph-${index}/index.html`));
    const options = `worker: { format: 'es' }, build: { target: 'es2022', rollupOptions: { input: ${input} } }`;
    app.write(configWith(options, plugin));
    await app.run('npx vite build');
    const url = await app.serve('dist');
    const page = await visit(`${url}graph-0/`);
    const logs = [];
    for (const index of graphs.keys()) {
      await page.goto(`${url}graph-${index}/`);
      logs.push(await (await page.waitForFunction('window.logs', null, { timeout: 20_000 })).jsonValue());
    }
    return logs;
  }

  test('each thread runs its modules as it does without the plugin', async () => {
    for (const [index, graph] of graphs.entries()) {
      app.write(Object.fromEntries(filesOf(graph).map(([name, code]) => [`graph-${index}/${name}`, code])));
    }
    const [without, withPlugin] = [await logsWith(''), await logsWith('krelay()')];
    // Around lazy chunks, Vite may leave the language's order by itself. Where it shares code, the plugin may not.
    const expected = graphs.map((graph, index) =>
      graph.threads.map((thread, number) =>
        version === '8' ? orderOf(graph, thread) : without[index][number],
      ),
    );
    expect(withPlugin).toEqual(expected);
    const ofEagerThreads = (logs) =>
      logs.flatMap((ofGraph, index) =>
        ofGraph.filter((_, number) => !graphs[index].threads[number].lazy.length),
      );
    expect(ofEagerThreads(withPlugin)).toEqual(ofEagerThreads(without));
  });
});
