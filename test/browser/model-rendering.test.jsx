// What each framework has rendered by the time that a command runs or a call settles.
import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import * as forReact from 'krelay/react';
import * as forVue from 'krelay/vue';
import { startTransition, StrictMode, Suspense, use, useEffect, useState, ViewTransition } from 'react';
import { createRoot } from 'react-dom/client';
import { hydrate, mount, unmount } from 'svelte';
import { expect, onTestFinished, test } from 'vitest';
import { createApp, h, nextTick, ref, watch } from 'vue';
import Count from '../support/Count.svelte';
import { Toast } from '../support/features.js';
import { createModelRig } from '../support/model-rig.js';
import { observe, uniqueName } from '../support/rig.js';
import { range, until, untilCollected } from '../support/waiting.js';
import { BINDABLE } from '../../src/common/state/bindable.ts';

async function start() {
  const rig = createModelRig('Worker');
  rig.target = document.body.appendChild(document.createElement('div'));
  onTestFinished(() => [rig.unmount?.(), rig.host.close(), rig.target.remove()]);
  rig.mountReact = (element) => {
    const root = createRoot(rig.target);
    root.render(element);
    rig.unmount = () => root.unmount();
  };
  rig.mountVue = (setup) => {
    const app = createApp({ setup });
    app.mount(rig.target);
    rig.unmount = () => app.unmount();
  };
  await rig.lab.ready();
  return rig;
}

const addRows = async ({ store, toast, pause }, count, gapMs) => {
  for (let row = 1; row <= count; row++) {
    store.set({ rows: [...store.getState().rows, row] });
    toast.show(row);
    await pause(gapMs);
  }
};

test('React: no command runs before its row while view transitions hold commits up', async () => {
  const rig = await start();
  function List() {
    const rows = forReact.useModel(rig.lab, (state) => state.rows);
    const [turn, setTurn] = useState(0);
    const show = (row) => rig.log.push(rig.target.querySelectorAll('li').length >= row);
    forReact.useFeature(Toast, { show }, { relay: rig.relay });
    useEffect(() => startTransition(() => setTurn(rows.length)), [rows]);
    return (
      <ViewTransition>
        <ul title={turn}>
          {rows.map((row) => (
            <li key={row}>{row}</li>
          ))}
        </ul>
      </ViewTransition>
    );
  }
  rig.mountReact(<List />);
  await until(() => rig.target.querySelector('ul'));
  await rig.run(addRows, 100, 20);
  await until(() => rig.log.length === 100);
  expect(rig.log).not.toContain(false);
});

test('Vue: a command waits for the flush, however many microtasks that takes', async () => {
  const rig = await start();
  rig.mountVue(() => {
    const rows = forVue.useModel(rig.lab, (state) => state.rows);
    const show = (row) => rig.log.push(rig.target.querySelectorAll('li').length >= row);
    forVue.useFeature(Toast, { show }, { relay: rig.relay });
    return () => rows.value.map((row) => h('li', row));
  });
  // Vue chains its flush on this promise.
  const resolved = Object.getPrototypeOf(nextTick());
  const { then } = resolved;
  onTestFinished(() => (resolved.then = then));
  resolved.then = function (callback, ...rest) {
    if (callback?.name !== 'flushJobs') return then.call(this, callback, ...rest);
    return new Promise((resolve) => setTimeout(resolve, 40)).then(() => callback());
  };
  await rig.run(addRows, 10, 20);
  await until(() => rig.log.length === 10);
  expect(rig.log).not.toContain(false);
});

test("a component that is slow to render holds up its own relay's commands, and no other's", async () => {
  const [rig, other] = [await start(), await start()];
  const render = Promise.withResolvers();
  let isAsked = false;
  rig.lab[BINDABLE].addRenderer(() => ((isAsked = true), render.promise));
  for (const each of [rig, other]) each.handle(Toast);
  await rig.run(addRows, 1, 0);
  await until(() => isAsked);
  await other.run(addRows, 1, 0);
  await until(() => other.log.length);
  expect(rig.log).toEqual([]);
  render.resolve();
  await until(() => rig.log.length);
});

test('Vue: each call that has settled is seen by the next', async () => {
  const rig = await start();
  let count;
  rig.mountVue(() => {
    count = forVue.useModel(rig.lab, (state) => state.count);
    watch(count, () => {});
    return () => count.value;
  });
  for (let round = 0; round < 50; round++)
    await rig.run(({ store }, count) => store.set({ count }), count.value + 1);
  expect(count.value).toBe(50);
});

test('Vue: a kept vnode that is mounted again is not taken for hydration', async () => {
  const rig = await start();
  const [first, isShown] = [[], ref(true)];
  const kept = h({
    setup() {
      const count = forVue.useModel(rig.lab, (state) => state.count);
      first.push(count.value);
      return () => h('p', count.value);
    },
  });
  rig.mountVue(() => () => (isShown.value ? kept : h('i')));
  for (const value of [false, true]) await nextTick(() => (isShown.value = value)).then(nextTick);
  expect(first).toEqual([0, 0]);
});

test('Svelte: only a component that hydrates gets the initial state, on a page that a server has rendered', async () => {
  const { lab, target } = await start();
  const first = [];
  const props = { lab, onFirst: (count) => first.push(count) };
  target.innerHTML = '<!--[--><p>-1</p><!--]-->';
  const late = mount(Count, { target: document.createElement('div'), props });
  const hydrated = hydrate(Count, { target, props });
  expect(first).toEqual([0, -1]);
  await expect.poll(() => target.textContent).toBe('0');
  await Promise.all([late, hydrated].map((component) => unmount(component)));
});

test('React: a host that is made in useState works under StrictMode, and use() takes ready()', async () => {
  const rig = await start();
  const { relay } = observe(KRelay.create(rig.relay.scope));
  const name = uniqueName();
  let host;
  function Note({ note }) {
    use(note.ready());
    return <p>{forReact.useModel(note, (state) => state.key)}</p>;
  }
  function App() {
    [host] = useState(() => connectModels(name, rig.start, { relay }));
    return (
      <Suspense>
        <Note note={host.family('note')('seven')} />
      </Suspense>
    );
  }
  rig.mountReact(
    <StrictMode>
      <App />
    </StrictMode>,
  );
  await expect.poll(() => rig.target.textContent).toBe('seven');
  host.close();
});

test('handles that are no longer used are collected, and an open instance never is', async () => {
  const rig = await start();
  const noteOf = rig.host.family('note', undefined, { keepMs: 0 });
  const unused = range(100).map((key) => new WeakRef(noteOf(key)));
  const open = new WeakRef(noteOf('open'));
  noteOf('open').subscribe(() => {});
  await noteOf('open').call.write('kept');
  await noteOf('ended').ready();
  const ended = [new WeakRef(noteOf('ended')), new WeakRef(noteOf('ended').getState())];
  await untilCollected(...unused, ...ended);
  expect(open.deref()).toBe(noteOf('open'));
  expect(noteOf('open').getState().text).toBe('kept');
});

test('a sandboxed frame is refused as an endpoint, with the way to go', async () => {
  const frame = Object.assign(document.createElement('iframe'), {
    sandbox: 'allow-scripts',
    srcdoc: 'hello',
  });
  await new Promise((resolve) => document.body.append(Object.assign(frame, { onload: resolve })));
  onTestFinished(() => frame.remove());
  expect(() => KRelay.connect(frame.contentWindow)).toThrow(/post it one end of a MessageChannel/);
});
