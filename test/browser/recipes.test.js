import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { openSettings } from 'krelay/settings';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createApp, h } from 'vue';
import { createMemoryHistory, RouterView } from 'vue-router';
import '../.examples/frameworks/toast-banner.ts';
import * as notes from '../.examples/long-work/notes.ts';
import { account } from '../.examples/routes/account.ts';
import { app } from '../.examples/routes/host.ts';
import { createAppRouter } from '../.examples/routes/router.ts';
import { signIn } from '../.examples/routes/sign-in.ts';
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

/** A tab with a worker of its own, and all that its feed has shown. */
async function openBlog(name) {
  const start = () => new Worker(new URL('../support/blog.worker.js', import.meta.url), { type: 'module' });
  const blog = connectModels(name, start);
  const [feed, seen] = [blog.family('feed', { titles: [] })(), []];
  feed.subscribe(() => seen.push(feed.getState().titles.join()));
  onTestFinished(() => [blog.close(), account.clear()].at(-1));
  await feed.ready();
  return { blog, feed, seen };
}

test('a feed is reloaded after a write, and forgotten in every tab at a sign-out', async () => {
  const [{ blog, feed, seen }, other] = [await openBlog('blog'), await openBlog('other tab')];
  await signIn(blog, 'secret', () => {});
  await feed.ready();
  await blog.model('editor').call.publish('New');
  await expect.poll(() => [seen.at(-1), other.seen.at(-1)]).toEqual(['Private,New', 'Private']);
  await blog.model('session').call.signOut();
  expect(feed.getState().titles).not.toContain('Private');
  await expect.poll(() => [seen.at(-1), other.seen.at(-1)]).toEqual(['Public', 'Public']);
  expect(seen).toEqual(['Public', '', 'Private', 'Private,New', '', 'Public']);
  expect(other.seen).toEqual(['Public', '', 'Private', '', 'Public']);
});

test("a route's guard reads the token of each sign-in", async () => {
  const { blog } = await openBlog('blog');
  const [passwords, read] = [Array.from({ length: 40 }, (_, n) => `secret ${n}`), []];
  await account.sync();
  for (const password of passwords) await signIn(blog, password, () => read.push(account.get('token')));
  expect(read).toEqual(passwords.map((password) => `of ${password}`));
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
