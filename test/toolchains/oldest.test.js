// The oldest and the newest versions that the package claims.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { html, makeApp, visit } from './app.js';

const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const oldest = (name) =>
  [...peerDependencies[name].match(/[\d.]+/)[0].split('.'), 0, 0].slice(0, 3).join('.');
const newest = (name) => `"<${peerDependencies[name].split('<')[1]}"`;

test.each(['bundler', 'node16'])(
  'TypeScript 5.4 checks the declarations, with moduleResolution %s',
  async (resolution) => {
    const names = readdirSync('test/types').filter((name) => name.endsWith('.ts'));
    const files = Object.fromEntries(names.map((name) => [name, readFileSync(`test/types/${name}`, 'utf8')]));
    const app = await makeApp({ packages: 'typescript@5.4.2', files });
    const module = resolution === 'bundler' ? 'esnext' : resolution;
    const flags = `--noEmit --strict --target es2022 --module ${module} --moduleResolution ${resolution}`;
    expect(await app.run(`npx tsc ${flags} ${names.join(' ')}`)).toBe('');
  },
);

test.each([
  ['oldest', oldest, 'vite@6.4 @sveltejs/vite-plugin-svelte@5.0'],
  ['newest', newest, 'vite@8 @sveltejs/vite-plugin-svelte@7'],
])('the hooks work in the %s React, Vue and Svelte', async (_, versionOf, tools) => {
  const frameworks = ['react', 'vue', 'svelte'].map((name) => `${name}@${versionOf(name)}`).join(' ');
  const app = await makeApp({
    packages: `${frameworks} react-dom@${versionOf('react')} ${tools}`,
    template: 'oldest',
    files: { 'index.html': html('/app.js') },
  });
  await app.run('npx vite build');
  const page = await visit(await app.serve('dist'));
  await expect
    .poll(() => page.locator('p').allTextContents(), { timeout: 30_000 })
    .toEqual(['react', 'vue', 'svelte'].map((name) => `Hello, ${name}! dark`));
});

test.each([`vue@${oldest('vue')} mobx@6`, 'vue@3.6.0-rc.9 mobx@7'])(
  'storeOfVue and storeOfMobx follow %s',
  async (packages) => {
    const script = `
    import { storeOfMobx } from 'krelay/mobx';
    import { storeOfVue } from 'krelay/vue';
    import { observable, runInAction } from 'mobx';
    import { reactive, watch } from 'vue';
    const cart = () => ({ rows: [{ price: 1 }], tags: new Map(), get total() { return this.rows[0].price * 2; } });
    const [inVue, inMobx] = [reactive(cart()), observable(cart())];
    const stores = [[inVue, storeOfVue(() => inVue)], [inMobx, storeOfMobx(inMobx)]];
    watch(inVue.rows[0], () => console.log('watched', stores[0][1].getState().total), { flush: 'sync' });
    for (const [source, store] of stores) {
      let tells = 0;
      store.subscribe(() => tells++);
      for (const price of [4, 5]) {
        runInAction(() => [(source.rows[0].price = price), source.tags.set(source.rows[0], 'sale')]);
        await new Promise((resolve) => setTimeout(resolve));
        const { rows, tags, total } = store.getState();
        console.log(tells, total, tags.get(rows[0]));
      }
    }`;
    // npm takes no release candidate for a member of a peer range.
    const app = await makeApp({ packages: `${packages} --legacy-peer-deps`, files: { 'stores.js': script } });
    const [first, second] = ['1 8 sale', '2 10 sale'];
    const lines = ['watched 8', first, 'watched 10', second, first, second];
    expect(await app.run('node stores.js')).toBe(`${lines.join('\n')}\n`);
  },
);
