import { KRelay } from 'krelay';
import { defineNavigation } from 'krelay/browser';
import { createMemorySettings, defineSettings, openSettings } from 'krelay/settings';
import { useFeature, useSetting } from 'krelay/vue';
import { flushSync, hydrate, mount, unmount } from 'svelte';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { createApp, createSSRApp, h, KeepAlive, nextTick, ref, watchEffect } from 'vue';
import { createMemoryHistory, createRouter } from 'vue-router';
import Banner from '../.examples/frameworks/Banner.svelte';
import { useWorkerNavigation } from '../.examples/frameworks/use-worker-navigation.ts';
import { Toast } from '../support/features.js';
import { uniqueName, withRig } from '../support/rig.js';
import Theme from '../support/Theme.svelte';
import Volume from '../support/Volume.svelte';
import { collectGarbage, range } from '../support/waiting.js';

const Nav = defineNavigation();

let target;
beforeEach(() => void (target = document.body.appendChild(document.createElement('div'))));
afterEach(() => [target.remove(), KRelay.reset()]);

function mountVue(setup, ...plugins) {
  const app = plugins.reduce((app, plugin) => app.use(plugin), createApp({ setup }));
  app.mount(target);
  onTestFinished(() => app.unmount());
}

const toaster = (show, relay) => ({ setup: () => (useFeature(Toast, { show }, { relay }), () => 'toaster') });

test('Vue: commands wait while KeepAlive has put the component away, and after it unmounts', async () => {
  const [shown, state] = [[], ref('active')];
  const Toaster = toaster((text) => shown.push(text));
  mountVue(
    () => () =>
      state.value !== 'gone' && h(KeepAlive, () => (state.value === 'active' ? h(Toaster) : h('p'))),
  );
  await collectGarbage();
  const registered = [];
  for (const next of ['active', 'away', 'active', 'gone']) {
    state.value = next;
    await nextTick();
    registered.push(KRelay.isRegistered(Toast));
    KRelay.proxy(Toast).show(next);
    await KRelay.flush();
  }
  expect([registered, shown]).toEqual([
    [true, false, true, false],
    ['active', 'away', 'active'],
  ]);
});

test('Vue: a remount in mid-burst loses nothing', () =>
  withRig('Worker', async ({ relay, worker, log }) => {
    const key = ref(0);
    const Toaster = toaster((n) => (key.value = log.push(n)), relay);
    relay.configure({ frameBudgetMs: 0, maxQueueSize: 1 });
    mountVue(() => () => h(Toaster, { key: key.value }));
    await worker(
      ({ relay, Toast, range }) => (range(20).forEach((n) => relay.proxy(Toast).show(n)), relay.flush()),
    );
    expect(log).toEqual(range(20));
  }));

test('the Vue Router recipe replays what came before the router', async () => {
  const router = createRouter({
    history: createMemoryHistory(),
    routes: [{ path: '/:any?', component: {} }],
  });
  const path = () => router.currentRoute.value.path;
  KRelay.proxy(Nav).push('/a');
  mountVue(() => (useWorkerNavigation(), () => null), router);
  await expect.poll(path).toBe('/a');
  KRelay.proxy(Nav).push('/b');
  await expect.poll(path).toBe('/b');
  KRelay.proxy(Nav).back();
  await expect.poll(path).toBe('/a');
});

test('Vue: useSetting is a ref that follows its value and its key', async () => {
  const settings = createMemorySettings({ defaults: { a: 'A', b: 'B' } });
  const key = ref('a');
  let setting;
  mountVue(() => ((setting = useSetting(settings, key)), () => setting.value));
  setting.value = 'written';
  expect(settings.get('a')).toBe('written');
  key.value = 'b';
  await expect.poll(() => target.textContent).toBe('B');
  await settings.set('b', 'from elsewhere');
  await expect.poll(() => target.textContent).toBe('from elsewhere');
});

test('Svelte: the recipe handles commands while it is mounted, and a remount loses none', async () => {
  KRelay.proxy(Toast).show('early');
  unmount(flushSync(() => mount(Banner, { target })));
  const banner = flushSync(() => mount(Banner, { target }));
  await collectGarbage();
  KRelay.proxy(Toast).show(', late');
  await expect.poll(() => target.textContent).toBe('early, late');
  await unmount(banner);
  expect(KRelay.isRegistered(Toast)).toBe(false);
});

test('Svelte: useSetting binds both ways', async () => {
  const settings = createMemorySettings({ defaults: { theme: 'light' } });
  const theme = flushSync(() => mount(Theme, { target, props: { settings } }));
  const input = target.querySelector('input');
  await settings.set('theme', 'dark');
  await expect.poll(() => input.value).toBe('dark');
  input.value = 'typed';
  input.dispatchEvent(new Event('input'));
  expect(settings.get('theme')).toBe('typed');
  await unmount(theme);
});

test('Svelte: bind:volume does not write the default over a stored value that is still loading', async () => {
  const [name, options] = [uniqueName(), { defaults: { volume: 0.5 } }];
  await (await openSettings(name, options)).set('volume', 0.25);
  const settings = defineSettings(name, options);
  const player = flushSync(() => mount(Volume, { target, props: { settings } }));
  const audio = target.querySelector('audio');
  audio.dispatchEvent(new Event('volumechange'));
  await settings.sync();
  expect(settings.get('volume')).toBe(0.25);
  await expect.poll(() => audio.volume).toBe(0.25);
  await unmount(player);
});

test('Vue: writing back the default that a page hydrated with stores nothing', async () => {
  const settings = createMemorySettings({ defaults: { theme: 'light' } });
  await settings.set('theme', 'dark');
  target.innerHTML = '<p>light</p>';
  function setup() {
    const theme = useSetting(settings, 'theme');
    const shown = theme.value;
    theme.value = shown;
    return () => h('p', theme.value);
  }
  createSSRApp({ setup }).mount(target);
  await expect.poll(() => target.textContent).toBe('dark');
});

test('Vue: a read in setup while the store loads does not turn a later write into a write-back', async () => {
  const [name, options] = [uniqueName(), { defaults: { token: null } }];
  await (await openSettings(name, options)).set('token', 'secret');
  const settings = defineSettings(name, options);
  mountVue(() => {
    const token = useSetting(settings, 'token');
    const label = token.value ?? 'Sign out';
    return () => h('button', { onClick: () => (token.value = null) }, label);
  });
  await expect.poll(() => settings.status.getState().status).toBe('ready');
  target.firstChild.click();
  await settings.sync();
  expect(settings.get('token')).toBe(null);
});

test('Vue: a media event may write a value again that was read long before', async () => {
  const settings = createMemorySettings({ defaults: { muted: false } });
  mountVue(() => {
    const muted = useSetting(settings, 'muted');
    const props = { muted: muted.value, onVolumechange: ({ target }) => (muted.value = target.muted) };
    return () => h('audio', props);
  });
  for (const muted of [true, false]) {
    target.firstChild.muted = muted;
    await expect.poll(() => settings.get('muted')).toBe(muted);
  }
});

test('Vue: a child that mounts inside a page which is put away waits until that is shown', async () => {
  const [shown, isAway, hasChild] = [[], ref(false), ref(false)];
  const [Visible, Hidden] = ['visible', 'hidden'].map((name) => toaster(() => shown.push(name)));
  const Page = { setup: () => () => h('div', hasChild.value ? h(Hidden) : null) };
  mountVue(() => () => [h(Visible), h(KeepAlive, () => (isAway.value ? h('p') : h(Page)))]);
  for (const change of [
    () => (isAway.value = true),
    () => (hasChild.value = true),
    () => (isAway.value = false),
  ]) {
    change();
    await nextTick();
    KRelay.proxy(Toast).show();
  }
  expect(shown).toEqual(['visible', 'visible', 'hidden']);
});

test('Vue: an effect that writes a setting does not run again when another copy does', async () => {
  const settings = createMemorySettings({ defaults: { lastRoute: '' } });
  let runs = 0;
  mountVue(() => {
    const lastRoute = useSetting(settings, 'lastRoute');
    watchEffect(() => [runs++, (lastRoute.value = '/mine')]);
    return () => lastRoute.value;
  });
  await settings.set('lastRoute', '/theirs');
  await nextTick();
  expect([runs, target.textContent]).toEqual([1, '/theirs']);
});

test.each([
  [
    'Vue',
    '<input value="light">',
    (settings) => {
      const setup = () =>
        (
          (theme) => () =>
            h('input', { value: theme.value })
        )(useSetting(settings, 'theme'));
      createSSRApp({ setup }).mount(target);
    },
  ],
  [
    'Svelte',
    '<!--[--><input value="light"><!--]-->',
    (settings) => hydrate(Theme, { target, props: { settings } }),
  ],
])('%s: useSetting hydrates with the default, and then shows what is stored', async (_, markup, start) => {
  const settings = createMemorySettings({ defaults: { theme: 'light' } });
  await settings.set('theme', 'dark');
  const complaints = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'error')];
  target.innerHTML = markup;
  const input = target.firstElementChild;
  start(settings);
  expect(input.value).toBe('light');
  await expect.poll(() => input.value).toBe('dark');
  expect(complaints.flatMap((spy) => spy.mock.calls)).toEqual([]);
});
