import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { openSettings } from 'krelay/settings';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createApp, h } from 'vue';
import { createMemoryHistory, RouterView } from 'vue-router';
import '../.examples/frameworks/toast-banner.ts';
import * as notes from '../.examples/long-work/notes.ts';
import { app } from '../.examples/routes/host.ts';
import { createAppRouter } from '../.examples/routes/router.ts';
import { openEditorSettings } from '../.examples/settings/upgrade.ts';
import { Toast } from '../support/features.js';
import { range } from '../support/waiting.js';

test('a sub-worker reaches a custom element, and only through its own methods', async () => {
  const errors = [];
  KRelay.configure({ onError: (error) => errors.push(error.code) });
  const banner = document.body.appendChild(document.createElement('toast-banner'));
  const { parent } = await import('../.examples/frameworks/start.ts');
  await expect.poll(() => banner.textContent).toBe('Hello from below');
  parent.terminate();
  KRelay.proxy(Toast).remove();
  expect([banner.isConnected, errors]).toEqual([true, ['missing-method']]);
  banner.remove();
  expect(KRelay.isRegistered(Toast)).toBe(false);
});

test('the migration adds a field to a stored object', async () => {
  const name = crypto.randomUUID();
  const before = await openSettings(name, { defaults: {} });
  await before.set('font', { size: 20 });
  await before.close();
  const after = await openEditorSettings(name);
  expect(after.get('font')).toEqual({ size: 20, ligatures: false });
  await after.close();
});

test('Vue Router shows each issue as soon as it has navigated, and stays where it is for a missing one', async () => {
  const [target, router] = [document.createElement('div'), createAppRouter(createMemoryHistory())];
  router.onError(() => {});
  await router.push('/issues/7');
  const vue = createApp(() => h(RouterView)).use(router);
  vue.mount(target);
  onTestFinished(() => [vue.unmount(), app.close()]);
  const seen = [target.textContent];
  new MutationObserver(() => seen.push(target.textContent)).observe(target, {
    subtree: true,
    childList: true,
  });
  await router.push('/issues/8');
  await expect(router.push('/issues/9')).rejects.toThrow('There is no issue 9.');
  expect(seen).toEqual(['Search is slow', 'Export fails']);
});

test("the page calls the actions in a zustand store's state", async () => {
  const start = () =>
    new Worker(new URL('../.examples/stores/counter.worker.ts', import.meta.url), { type: 'module' });
  const host = connectModels('actions', start);
  onTestFinished(host.close);
  await host.model('counter').call.add();
  expect(host.model('counter').getState()).toEqual({ count: 1 });
});

test('long work reports, asks, streams and is cancelled', async () => {
  const [bar, list] = [document.createElement('progress'), document.createElement('ul')];
  const fileOf = (word, count) =>
    new File(
      [
        range(count)
          .map((n) => `${word} ${n}`)
          .join('\n'),
      ],
      'notes.txt',
    );
  await notes.load(fileOf('tea', 50), bar, new AbortController().signal);
  expect(bar.value).toBe(1);

  const controller = new AbortController();
  const cancelsAtOnce = Object.defineProperty({}, 'value', {
    set() {
      controller.abort();
    },
  });
  await expect(notes.load(fileOf('coffee', 1e6), cancelsAtOnce, controller.signal)).rejects.toMatchObject({
    name: 'AbortError',
  });

  const confirm = vi.spyOn(window, 'confirm').mockReturnValueOnce(false).mockReturnValueOnce(true);
  await notes.clear();
  await notes.showFirstTen('tea', list);
  expect([...list.children].map((item) => item.textContent)).toEqual(range(10).map((n) => `tea ${n}`));
  await notes.clear();
  list.replaceChildren();
  await notes.showFirstTen('tea', list);
  expect(list.children).toHaveLength(0);
  expect(confirm.mock.calls).toEqual([['Delete 50 notes?'], ['Delete 50 notes?']]);
});
