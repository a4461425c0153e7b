// A view-model under other bundlers and frameworks than the manual's example has.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import webpack from 'webpack';
import { examplesOf } from '../../scripts/doc-examples.js';
import { html, makeApp, visit } from './app.js';

const recipes = examplesOf('docs/frameworks.md');

const PLAIN = `
  import { counter } from './counter.js';
  const button = document.body.appendChild(document.createElement('button'));
  button.onclick = counter.call.add;
  counter.subscribe(() => (button.textContent = 'Count ' + counter.getState().count));`;

const ANGULAR = `
  import '@angular/compiler';
  import { Component } from '@angular/core';
  import { bootstrapApplication } from '@angular/platform-browser';
  import { counter } from './counter.js';
  import { injectModel } from './inject-model.js';
  class App {
    count = injectModel(counter, (state) => state.count);
    add = counter.call.add;
  }
  document.body.append(document.createElement('app-root'));
  bootstrapApplication(Component({ selector: 'app-root', template: '<button (click)="add()">Count {{ count() }}</button>' })(App));`;

const SOLID = `
  import h from 'solid-js/h';
  import { render } from 'solid-js/web';
  import { counter } from './counter.js';
  import { createModel } from './create-model.js';
  render(() => h('button', { onClick: (event) => counter.call.add(event) }, 'Count ', createModel(counter, (state) => state.count)), document.body);`;

async function expectToCount(url) {
  const page = await visit(url);
  await page.getByText('Count 41').click();
  await expect.poll(() => page.getByRole('button').textContent(), { timeout: 20_000 }).toBe('Count 42');
}

const makeCounterApp = (packages, main, files) =>
  makeApp({
    packages: `zustand@5 ${packages}`,
    template: 'counter',
    files: { 'index.html': html('/app.js'), 'app.js': main, ...files },
  });

test.each([
  [
    'Angular',
    '@angular/core@21 @angular/common@21 @angular/compiler@21 @angular/platform-browser@21 rxjs@7',
    ANGULAR,
    'inject-model.js',
  ],
  ['Solid', 'solid-js@1.9', SOLID, 'create-model.js'],
])('the recipe for %s shows the state', async (_, packages, main, recipe) => {
  const app = await makeCounterApp(`vite@8 ${packages}`, main, { [recipe]: recipes[recipe] });
  await app.run('npx vite build');
  await expectToCount(await app.serve('dist'));
});

test('a view-model runs under webpack, with no warning', async () => {
  const app = await makeCounterApp('', PLAIN, { 'dist/index.html': html('/main.js', 'text/javascript') });
  const config = {
    mode: 'production',
    context: app.root,
    entry: './app.js',
    output: { path: join(app.root, 'dist') },
  };
  const stats = await new Promise((resolve, reject) =>
    webpack(config, (error, stats) => (error ? reject(error) : resolve(stats))),
  );
  expect(stats.toJson('errors-warnings')).toMatchObject({ errors: [], warnings: [] });
  await expectToCount(await app.serve('dist'));
});

test('a view-model runs with no bundler, importing by path', async () => {
  const imports = {
    'krelay/model': '/node_modules/krelay/dist/src/model/index.js',
    comlink: '/node_modules/comlink/dist/esm/comlink.mjs',
  };
  const importMap = `<script type="importmap">${JSON.stringify({ imports })}</script>`;
  const app = await makeCounterApp('', PLAIN, {
    'index.html': html('/app.js').replace('<body>', `${importMap}<body>`),
  });
  const worker = app
    .read('counter.worker.js')
    .replace('krelay/model/worker', './node_modules/krelay/dist/standalone/worker.js')
    .replace('zustand/vanilla', './node_modules/zustand/esm/vanilla.mjs');
  app.write({ 'counter.worker.js': worker });
  await expectToCount(await app.serve('.'));
});
