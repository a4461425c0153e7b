import { KRelay } from 'krelay';
import { createMemorySettings } from 'krelay/settings';
import { useFeature, useSetting } from 'krelay/vue';
import { flushSync, mount, unmount } from 'svelte';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { createApp, h, KeepAlive, nextTick, ref } from 'vue';
import { createMemoryHistory, createRouter } from 'vue-router';
import Banner from '../.examples/frameworks/Banner.svelte';
import { Nav } from '../.examples/frameworks/features.ts';
import { useWorkerNavigation } from '../.examples/frameworks/use-worker-navigation.ts';
import { Toast } from '../support/features.js';
import { withRig } from '../support/rig.js';
import Theme from '../support/Theme.svelte';
import { collectGarbage, range } from '../support/waiting.js';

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
