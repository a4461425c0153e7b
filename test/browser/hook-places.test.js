// The hooks in the places where a framework lets them run, beyond a plain component.
import * as forSvelte from 'krelay/svelte';
import * as forVue from 'krelay/vue';
import { createPinia, defineStore } from 'pinia';
import * as svelte from 'svelte';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as vue from 'vue';
import { createModelRig } from '../support/model-rig.js';
import Places from '../support/Places.svelte';

const { h, KeepAlive, Suspense, Teleport } = vue;

function setUp() {
  const rig = createModelRig('Worker');
  const target = document.body.appendChild(document.createElement('div'));
  onTestFinished(() => [rig.host.close(), target.remove()]);
  const family = rig.host.family('note', { text: '' }, { keepMs: 60_000 });
  const write = (id, text = `note ${id}`) => family(id).call.write(text);
  return { target, noteOf: family, write, shows: (text) => expect.poll(() => target.textContent).toBe(text) };
}

describe('Vue', () => {
  async function start(makeRoot) {
    const rig = setUp();
    await Promise.all([1, 2, 3].map((id) => rig.write(id)));
    const id = vue.ref(1);
    const useText = () =>
      forVue.useModel(
        () => rig.noteOf(id.value),
        (state) => state.text,
      );
    const Note = {
      setup: () =>
        (
          (text) => () =>
            text.value
        )(useText()),
    };
    const app = vue.createApp(makeRoot({ Note, useText, target: rig.target })).use(createPinia());
    app.mount(rig.target.appendChild(document.createElement('div')));
    onTestFinished(() => app.unmount());
    await rig.shows('note 1');
    return { ...rig, id };
  }

  async function expectToFollow({ id, write, shows }) {
    id.value = 2;
    await shows('note 2');
    await write(2, 'changed');
    await shows('changed');
  }

  const Keeper = {
    setup:
      (_, { slots }) =>
      () =>
        h(KeepAlive, [vue.renderSlot(slots, 'default')]),
  };

  test.each(
    Object.entries({
      'a KeepAlive whose child is a slot':
        ({ Note }) =>
        () =>
          h(Keeper, () => h(Note)),
      'a KeepAlive whose child is an element':
        ({ Note }) =>
        () =>
          h(KeepAlive, [h('div', h(Note))]),
      'a KeepAlive whose child is a Teleport':
        ({ Note, target }) =>
        () =>
          h(KeepAlive, [h(Teleport, { to: target }, h(Note))]),
      'a KeepAlive and a Suspense whose child is an element':
        ({ Note }) =>
        () =>
          h(KeepAlive, [h(Suspense, () => h('div', h(Note)))]),
      'a KeepAlive that excludes it':
        ({ Note }) =>
        () =>
          h(KeepAlive, { include: 'Other' }, [h(Note)]),
      'an async component in a KeepAlive': ({ Note }) => {
        const Lazy = vue.defineAsyncComponent(async () => Note);
        return () => h(KeepAlive, [h(Lazy)]);
      },
      'an async setup, after its await': ({ useText }) => {
        const setup = async () => (
          await null,
          (
            (text) => () =>
              text.value
          )(useText())
        );
        const Late = { setup };
        return () => h(Suspense, () => h(Late));
      },
      'a scope of its own': ({ useText }) => {
        const scope = vue.effectScope();
        const text = scope.run(useText);
        onTestFinished(() => scope.stop());
        return () => text.value;
      },
    }),
  )('useModel follows its getter in %s', async (_, makeRoot) => expectToFollow(await start(makeRoot)));

  test('a Pinia store follows its getter, though the screen that first used it is put away', async () => {
    const isFirst = vue.ref(true);
    const rig = await start(({ useText }) => {
      const useNote = defineStore('note', () => ({ text: useText() }));
      const screen = () => ({
        setup: () =>
          (
            (note) => () =>
              note.text
          )(useNote()),
      });
      const [First, Second] = [screen(), screen()];
      return () => h(KeepAlive, [h(isFirst.value ? First : Second)]);
    });
    isFirst.value = false;
    await vue.nextTick();
    await expectToFollow(rig);
  });

  test('a screen with a watcher that runs at once follows its getter when it is back', async () => {
    const isShown = vue.ref(true);
    const rig = await start(({ useText }) => {
      function setup() {
        const text = useText();
        vue.watch(text, () => {}, { flush: 'sync' });
        return () => text.value;
      }
      const Screen = { setup };
      return () => h(KeepAlive, [isShown.value ? h(Screen) : h('p')]);
    });
    isShown.value = false;
    await rig.shows('');
    rig.id.value = 3;
    await vue.nextTick();
    isShown.value = true;
    await rig.shows('note 3');
  });
});

test('Svelte: useModel follows its getter in a module, a root effect, a derived and a snippet', async () => {
  const { target, noteOf, write, shows } = setUp();
  await Promise.all([write(1), write(2)]);
  const inModule = forSvelte.useModel(noteOf(2), (state) => state.text);
  const app = svelte.mount(Places, { target, props: { noteOf, inModule } });
  onTestFinished(() => svelte.unmount(app));
  await shows('note 2, note 1, note 1, note 1');
  app.show(2);
  await shows('note 2, note 2, note 2, note 2');
  await write(2, 'new');
  await shows('new, new, new, new');
});
