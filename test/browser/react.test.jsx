import { KRelay } from 'krelay';
import { defineNavigation } from 'krelay/browser';
import { useFeature, useSetting } from 'krelay/react';
import { createMemorySettings } from 'krelay/settings';
import { Activity, StrictMode, Suspense, use, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { MemoryRouter, useLocation } from 'react-router';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Toasts } from '../.examples/frameworks/Toasts.tsx';
import { WorkerNavigation } from '../.examples/frameworks/WorkerNavigation.tsx';
import { Toast } from '../support/features.js';
import { withRig } from '../support/rig.js';
import { range, until } from '../support/waiting.js';

const Nav = defineNavigation();

let container, root, shown;
beforeEach(() => {
  container = document.body.appendChild(document.createElement('div'));
  root = createRoot(container);
  shown = [];
});
afterEach(() => [root.unmount(), container.remove(), KRelay.reset()]);

const render = (tree) => flushSync(() => root.render(tree));

function Toaster({ relay, prefix = '', onShow }) {
  useFeature(Toast, { show: (text) => [shown.push(prefix + text), onShow?.(text)] }, { relay });
  return null;
}

test('under StrictMode a waiting command is shown once, and unmounting unregisters', async () => {
  KRelay.proxy(Toast).show('once');
  render(
    <StrictMode>
      <Toaster />
    </StrictMode>,
  );
  await KRelay.flush();
  render(null);
  expect([shown, KRelay.isRegistered(Toast)]).toEqual([['once'], false]);
});

test('a command gets the latest closure, and a re-render does not register again', async () => {
  const register = vi.spyOn(KRelay, 'register');
  render(<Toaster prefix="old " />);
  render(<Toaster prefix="new " />);
  await globalThis.gc({ execution: 'async' });
  KRelay.proxy(Toast).show('text');
  expect([shown, register.mock.calls.length]).toEqual([['new text'], 1]);
});

test("a class's methods keep their this, and a missing one is reported", () => {
  const relay = KRelay.create('classes', { onError: (error) => shown.push(error.code) });
  class Impl extends EventTarget {
    #text = 'private';
    show() {
      shown.push(this.#text);
    }
  }
  const Component = () => useFeature(Toast, new Impl(), { relay });
  render(<Component />);
  relay.dispatch(Toast, (it) => void [it.show(), it.hide(), it.dispatchEvent()]);
  expect(shown).toEqual(['private', 'missing-method', 'missing-method']);
});

const never = new Promise(() => {});
const Loading = ({ is }) => (is ? use(never) : null);

test.each([
  [
    'Suspense',
    (hidden) => (
      <Suspense>
        <Toaster />
        <Loading is={hidden} />
      </Suspense>
    ),
  ],
  [
    'Activity',
    (hidden) => (
      <Activity mode={hidden ? 'hidden' : 'visible'}>
        <Toaster />
      </Activity>
    ),
  ],
])('commands wait while %s hides the component', async (_, tree) => {
  render(tree(false));
  render(tree(true));
  KRelay.proxy(Toast).show('waited');
  expect(shown).toEqual([]);
  render(tree(false));
  await until(() => shown.length);
  expect(shown).toEqual(['waited']);
});

test('a remount within one commit, in mid-burst, loses nothing', () =>
  withRig('Worker', async ({ relay, worker }) => {
    const mount = (key) =>
      render(<Toaster key={key} relay={relay} onShow={(n) => n % 1000 || mount(n + 1)} />);
    mount(0);
    await worker(
      ({ relay, Toast, range }) => (range(5000).forEach((n) => relay.proxy(Toast).show(n)), relay.flush()),
    );
    expect(shown).toEqual(range(5000).map(String));
  }));

test("the sonner recipe shows a worker's toast, and its Undo reaches the worker", () =>
  withRig('Worker', async ({ endpoint, worker }) => {
    KRelay.connect(endpoint);
    const undone = worker(
      ({ KRelay, Toast }) =>
        new Promise((resolve) => KRelay.proxy(Toast).show('Deleted', () => resolve('undone'))),
    );
    await until(() => KRelay.getPendingCount(Toast));
    render(<Toasts />);
    (await until(() => container.querySelector('[data-action]'))).click();
    expect([container.textContent, await undone]).toEqual(['DeletedUndo', 'undone']);
  }));

test('the React Router recipe replays what came before the router', async () => {
  const Path = () => useLocation().pathname;
  KRelay.dispatch(Nav, (nav) => void [nav.push('/a'), nav.replace('/b'), nav.push('/c')]);
  render(
    <MemoryRouter>
      <WorkerNavigation />
      <Path />
    </MemoryRouter>,
  );
  await expect.poll(() => container.textContent).toBe('/c');
  KRelay.proxy(Nav).back();
  await expect.poll(() => container.textContent).toBe('/b');
});

test('useSetting reads, writes and follows a value', async () => {
  const settings = createMemorySettings({ defaults: { font: { size: 1 } } });
  function Font() {
    const [font, setFont] = useSetting(settings, 'font');
    return <button onClick={() => setFont({ size: font.size + 1 })}>{font.size}</button>;
  }
  render(
    <StrictMode>
      <Font />
    </StrictMode>,
  );
  container.firstChild.click();
  expect(settings.get('font')).toEqual({ size: 2 });
  await settings.set('font', { size: 9 });
  await expect.poll(() => container.textContent).toBe('9');
});

test('useSetting hydrates with the default, and then shows what is stored', async () => {
  const settings = createMemorySettings({ defaults: { theme: 'light' } });
  await settings.set('theme', 'dark');
  const Themed = () => <p className={useSetting(settings, 'theme')[0]} />;
  const page = Object.assign(document.createElement('div'), { innerHTML: '<p class="light"></p>' });
  const complaints = vi.spyOn(console, 'error');
  const hydrated = hydrateRoot(page, <Themed />);
  await expect.poll(() => page.firstChild.className).toBe('dark');
  hydrated.unmount();
  expect(complaints.mock.calls).toEqual([]);
});

test("useSetting's setter makes an update of a function", async () => {
  const settings = createMemorySettings({ defaults: { count: 0 } });
  let setCount;
  const Counter = () => ([, setCount] = useSetting(settings, 'count'))[0];
  render(<Counter />);
  await Promise.all(range(3).map(() => setCount((n) => n + 1)));
  await expect.poll(() => container.textContent).toBe('3');
});

test("useFeature's example shows all eight commands of one frame", async () => {
  function Messages() {
    const [messages, setMessages] = useState([]);
    useFeature(Toast, { show: (message) => setMessages((messages) => [...messages, message]) });
    return messages.join('');
  }
  for (const n of range(8)) KRelay.proxy(Toast).show(n);
  render(<Messages />);
  await expect.poll(() => container.textContent).toBe('01234567');
});
