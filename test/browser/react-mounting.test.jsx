// React subscribes to a store in a passive effect. A frame can fall between the commit and that effect.
import { useFeature, useModel, useSetting } from 'krelay/react';
import { createMemorySettings } from 'krelay/settings';
import { StrictMode, Suspense, use, useEffect, useLayoutEffect } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Toast } from '../support/features.js';
import { createModelRig } from '../support/model-rig.js';
import { until, untilCollected } from '../support/waiting.js';

function List({ rig, onCommit }) {
  const rows = useModel(rig.lab, (state) => state.rows);
  useFeature(Toast, { show: () => rig.log.push(rig.target.textContent) }, { relay: rig.relay });
  useLayoutEffect(() => onCommit?.(), [onCommit]);
  return <p>{rows.join() || 'empty'}</p>;
}

function start() {
  const rig = createModelRig('Worker');
  rig.target = document.body.appendChild(document.createElement('div'));
  onTestFinished(() => [rig.root.unmount(), rig.host.close(), rig.target.remove()]);
  return rig;
}

const addRowAndShow = ({ store, toast }, row) => {
  store.set({ rows: [...store.getState().rows, row] });
  toast.show(row);
};

/** Returns what brings the frames that were asked for forward, to just after the current script. */
function controlFrames() {
  const requestFrame = vi.spyOn(globalThis, 'requestAnimationFrame');
  return () =>
    queueMicrotask(() => {
      const { calls, results } = requestFrame.mock;
      const callbacks = calls.map(([callback]) => callback);
      results.forEach(({ value }) => cancelAnimationFrame(value));
      requestFrame.mockRestore();
      callbacks.forEach((callback) => callback(performance.now()));
    });
}

test('a command that waited for hydration finds the state that was set before it', async () => {
  const rig = start();
  await rig.run(addRowAndShow, 'first');
  await until(() => rig.relay.getPendingCount(Toast) === 1);
  rig.target.innerHTML = '<p>empty</p>';
  rig.root = hydrateRoot(rig.target, <List rig={rig} onCommit={controlFrames()} />);
  await until(() => rig.log.length);
  expect([rig.log, rig.errors]).toEqual([['first'], []]);
});

test('a component that Suspense has hidden and shown again holds no command back', async () => {
  const rig = start();
  const Loader = ({ loading }) => (loading ? use(loading) : null);
  const render = (loading) =>
    rig.root.render(
      <StrictMode>
        <Suspense fallback={<i />}>
          <List rig={rig} />
          <Loader loading={loading} />
        </Suspense>
      </StrictMode>,
    );
  rig.root = createRoot(rig.target);
  render();
  await until(() => rig.target.querySelector('p'));
  const { promise, resolve } = Promise.withResolvers();
  render(promise);
  await until(() => rig.target.querySelector('i'));
  resolve(null);
  await until(() => !rig.target.querySelector('i'));

  await rig.run(addRowAndShow, 'first');
  await until(() => rig.log.length);
  expect([rig.log, rig.errors]).toEqual([['first'], []]);
});

test('a component does not keep the state that it mounted with', async () => {
  const rig = start();
  const Query = () => <p>{useModel(rig.lab, (state) => state.query)}</p>;
  await rig.run(({ store }) => store.set({ count: 1 }));
  const mountedWith = new WeakRef(rig.lab.getState());
  rig.root = createRoot(rig.target);
  rig.root.render(<Query />);
  await until(() => rig.target.querySelector('p'));

  await rig.run(({ store }) => store.set({ count: 2 }));
  await untilCollected(mountedWith);
  expect([rig.lab.getState().count, rig.errors]).toEqual([2, []]);
});

test("on a hydrated page, useSetting's first setter stays its setter, and works later", async () => {
  const rig = start();
  const settings = createMemorySettings({ defaults: { token: null, visits: 0 } });
  await settings.set('token', 'secret');
  const setters = [];
  function Account() {
    const [token, setToken] = useSetting(settings, 'token');
    const [, setVisits] = useSetting(settings, 'visits');
    useEffect(() => void setters.push(setToken), [setToken]);
    useEffect(() => void setVisits((n) => n + 1), [setVisits]);
    return <p>{token ?? 'nobody'}</p>;
  }
  rig.target.innerHTML = '<p>nobody</p>';
  rig.root = hydrateRoot(rig.target, <Account />);
  await expect.poll(() => rig.target.textContent).toBe('secret');
  await setters[0](null);
  expect([settings.get('token'), settings.get('visits'), setters.length]).toEqual([null, 1, 1]);
});

test('an effect that writes back the default that a page hydrated with stores nothing', async () => {
  const rig = start();
  const settings = createMemorySettings({ defaults: { theme: 'light' } });
  await settings.set('theme', 'dark');
  function Theme() {
    const [theme, setTheme] = useSetting(settings, 'theme');
    const { status } = useModel(settings.status);
    useEffect(() => void setTheme(theme), [theme, setTheme]);
    return <p>{`${status} ${theme}`}</p>;
  }
  rig.target.innerHTML = '<p>idle light</p>';
  rig.root = hydrateRoot(rig.target, <Theme />);
  await expect.poll(() => rig.target.textContent).toBe('ready dark');
  await settings.sync();
  expect(settings.get('theme')).toBe('dark');
});
