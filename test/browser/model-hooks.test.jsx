// One search box and list in each framework, on a slow worker.
import * as forReact from 'krelay/react';
import * as forVue from 'krelay/vue';
import { createRoot } from 'react-dom/client';
import { mount, unmount } from 'svelte';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cdp, userEvent } from 'vitest/browser';
import { createApp, h, vModelText, withDirectives } from 'vue';
import { Toast } from '../support/features.js';
import { createModelRig } from '../support/model-rig.js';
import Search from '../support/Search.svelte';
import { nextFrame, until } from '../support/waiting.js';

const selectQuery = (state) => state.query;
// A new array each time, as selectors often make.
const selectRows = (state) => state.rows.filter(Boolean);

function ReactList({ lab, onRender }) {
  const rows = forReact.useModel(lab, selectRows);
  onRender();
  return (
    <ul>
      {rows.map((row) => (
        <li key={row}>{row}</li>
      ))}
    </ul>
  );
}

function ReactBox({ lab, relay, onShow }) {
  const [query, setQuery] = forReact.useField(lab, selectQuery, lab.call.search);
  forReact.useFeature(Toast, { show: onShow }, { relay });
  return <input value={query} onChange={(event) => setQuery(event.target.value)} />;
}

/** Each mounts the page, and returns what unmounts it. */
const FRAMEWORKS = {
  React(target, props) {
    const root = createRoot(target);
    root.render(
      <>
        <ReactBox {...props} />
        <ReactList {...props} />
      </>,
    );
    return () => root.unmount();
  },
  Vue(target, { lab, relay, onRender, onShow }) {
    const List = {
      setup() {
        const rows = forVue.useModel(lab, selectRows);
        return () => (
          onRender(),
          h(
            'ul',
            rows.value.map((row) => h('li', row)),
          )
        );
      },
    };
    const app = createApp({
      setup() {
        const query = forVue.useField(lab, selectQuery, lab.call.search);
        forVue.useFeature(Toast, { show: onShow }, { relay });
        const input = () => h('input', { 'onUpdate:modelValue': (value) => (query.value = value) });
        return () => [withDirectives(input(), [[vModelText, query.value]]), h(List)];
      },
    });
    app.mount(target);
    return () => app.unmount();
  },
  Svelte(target, props) {
    const component = mount(Search, { target, props });
    return () => unmount(component);
  },
};

describe.each(Object.keys(FRAMEWORKS))('%s', (framework) => {
  async function start() {
    const rig = Object.assign(createModelRig('Worker'), { renders: 0 });
    const target = document.body.appendChild(document.createElement('div'));
    const stop = FRAMEWORKS[framework](target, {
      lab: rig.lab,
      relay: rig.relay,
      onRender: () => rig.renders++,
      onShow: (row) => rig.log.push(target.querySelectorAll('li').length >= row),
    });
    onTestFinished(() => [stop(), rig.host.close(), target.remove()]);
    await until(() => rig.host.getState().status === 'ready');
    return Object.assign(rig, {
      target,
      input: target.querySelector('input'),
      settled: () => rig.lab.call.echo().then(nextFrame),
    });
  }

  test('a command finds the row that was set before it, even in a flood', async () => {
    const { run, log, errors } = await start();
    await run(({ store, toast, block }) => {
      for (let row = 1; row <= 300; row++) {
        store.set({ rows: [...store.getState().rows, row] });
        toast.show(row);
        block(row % 2);
      }
    });
    await until(() => log.length === 300);
    expect([new Set(log), errors]).toEqual([new Set([true]), []]);
  });

  test('useModel renders again only when what it selects changes', async () => {
    const rig = await start();
    await rig.run(({ store }) => store.set({ rows: [1] })).then(rig.settled);
    const before = rig.renders;
    for (let count = 1; count <= 3; count++)
      await rig.run(({ store }, count) => store.set({ count }), count).then(rig.settled);
    expect([rig.renders, rig.target.textContent.trim()]).toEqual([before, '1']);
  });

  test("useField loses no letter, keeps the caret, and ends with the worker's value", async () => {
    const { input, lab, settled } = await start();
    await userEvent.type(input, 'green tea{ArrowLeft}{ArrowLeft}{ArrowLeft}mint ');
    expect(input.value.toUpperCase()).toBe('GREEN MINT TEA');
    await settled();
    expect([input.value, lab.getState().query, input.selectionStart]).toEqual([
      'GREEN MINT TEA',
      'GREEN MINT TEA',
      11,
    ]);
  });

  test("useField does not disturb an input method's composition", async () => {
    const { input, settled } = await start();
    const events = [];
    for (const type of ['compositionstart', 'compositionend'])
      input.addEventListener(type, () => events.push(type));
    await userEvent.click(input);
    for (const text of ['n', 'ni', 'nih']) {
      await cdp().send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      });
      await settled();
      expect(input.value).toBe(text);
    }
    await cdp().send('Input.insertText', { text: '你好a' });
    await expect.poll(() => input.value).toBe('你好A');
    expect(events).toEqual(['compositionstart', 'compositionend']);
  });
});
