// What a binding writes back before the real value is there is ignored. Any other write is applied or rejects.
import { defineSettings, openSettings } from 'krelay/settings';
import { describe, expect, onTestFinished, test } from 'vitest';
import { userEvent } from 'vitest/browser';
import { BINDINGS, NAMES } from '../support/bindings.jsx';
import { createModelRig } from '../support/model-rig.js';
import { uniqueName } from '../support/rig.js';
import { valuesOf, whileReplaced } from '../support/storage.js';
import { nextFrame, until } from '../support/waiting.js';

const REAL = {
  text: 'tea',
  number: 7,
  range: 80,
  box: true,
  radio: 'b',
  choice: 'large',
  volume: 0.25,
  child: 'own',
  open: false,
  rate: 2,
  muted: true,
  time: 30,
};
const allOf = (value) => Object.fromEntries(NAMES.map((name) => [name, value]));
const STAND_INS = {
  defaults: {
    text: '',
    number: 0,
    range: 10,
    box: false,
    radio: 'a',
    choice: 'small',
    volume: 0.5,
    child: '',
    open: true,
    rate: 1.5,
    muted: false,
    time: 0,
  },
  null: allOf(null),
  undefined: allOf(undefined),
};

/** Each keeps `real` back until `arrive`. `read` gives what it then holds. */
const SOURCES = {
  async useSetting(hooks, defaults, real) {
    const name = uniqueName();
    const other = await openSettings(name, { defaults: {} });
    await other.update((draft) => void Object.assign(draft, real));
    // An open waits for a message before it begins.
    let release;
    const holdBack = (proceed) => void (release = proceed);
    const settings = await whileReplaced(MessagePort.prototype, 'postMessage', holdBack, async () => {
      const settings = defineSettings(name, { defaults });
      await until(() => release);
      return settings;
    });
    onTestFinished(() => Promise.all([other.close(), settings.close()]));
    return {
      use: (key) => hooks.useSetting(settings, key),
      arrive: () => (release(), until(() => settings.status.getState().status === 'ready')),
      async read() {
        await settings.update(() => {}).then(other.sync);
        return valuesOf(other);
      },
    };
  },

  async useField(hooks, initial, real) {
    const rig = createModelRig('Worker');
    const model = rig.host.family('gated', { values: initial })(real);
    // The form's child writes its value again at each new state. Closing would reject such a call if it were under way.
    onTestFinished(() => model.call.read().finally(rig.host.close));
    await rig.run(({ notes }) => void (notes.gate = new Promise((open) => (notes.open = open))));
    const sends = Object.fromEntries(NAMES.map((name) => [name, (value) => model.call.save(name, value)]));
    return {
      use: (name) => hooks.useField(model, (state) => state.values[name], sends[name]),
      arrive: () => rig.run(({ notes }) => notes.open()).then(model.ready),
      read: () => model.call.read(),
    };
  },
};

const shownIn = (form) => ({
  ...Object.fromEntries(['text', 'radio', 'choice', 'child'].map((name) => [name, form[name].value])),
  number: form.number.valueAsNumber,
  range: form.range.valueAsNumber,
  box: form.box.checked,
  volume: form.querySelector('audio').volume,
  rate: form.querySelector('audio').playbackRate,
  muted: form.querySelector('audio').muted,
  time: form.querySelector('audio').currentTime,
  open: form.querySelector('details').open,
});

/** The codes of the writes that nobody awaited, and that were refused. */
function collectRejections() {
  const codes = [];
  const collect = (event) => [event.preventDefault(), codes.push(event.reason.code ?? event.reason)];
  addEventListener('unhandledrejection', collect);
  onTestFinished(() => removeEventListener('unhandledrejection', collect));
  return codes;
}

const each = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((it) => [...row, it])), [[]]);

describe.each(each(Object.keys(BINDINGS), Object.keys(SOURCES)))('%s, %s', (framework, hook) => {
  const { hooks, markup, start } = BINDINGS[framework];

  /** `how` is "mounts", "hydrates", or "hydrates late", when the real values are there already. */
  async function show(how, standIns, { real = REAL, beforeStart, ...props } = {}) {
    const source = await SOURCES[hook](hooks, standIns, real);
    const target = document.body.appendChild(document.createElement('div'));
    const rejections = collectRejections();
    if (how !== 'mounts') target.innerHTML = await markup(source, standIns);
    if (how === 'hydrates late') await source.arrive();
    await beforeStart?.(target.firstElementChild);
    const unmount = start(target, { use: source.use, ...props }, how !== 'mounts');
    onTestFinished(() => [unmount(), target.remove()]);
    const form = await until(() => target.querySelector('form'));
    // Effects have run by then, and the media element has told of its volume.
    for (let frames = 0; frames < 3; frames++) await nextFrame();
    return { ...source, form, rejections, arrive: () => how === 'hydrates late' || source.arrive() };
  }

  test.each(each(['mounts', 'hydrates', 'hydrates late'], Object.keys(STAND_INS)))(
    'no kind of binding changes the real value when it %s with %s',
    async (how, kind) => {
      const { form, arrive, read, rejections } = await show(how, STAND_INS[kind]);
      await arrive();
      await expect.poll(() => shownIn(form)).toEqual(REAL);
      expect([await read(), rejections]).toEqual([REAL, []]);
    },
  );

  test.each(['mounts', 'hydrates'])('a click long after it %s stores what was the stand-in', async (how) => {
    const options = { inScript: ({ get }) => get(), onClick: ({ set }) => set(null) };
    const { form, arrive, read } = await show(how, STAND_INS.null, options);
    await arrive();
    await userEvent.click(form.querySelector('button'));
    expect((await read()).text).toBe(null);
  });

  test('the user can still open details', async () => {
    const { form, read } = await show('hydrates late', STAND_INS.defaults);
    await expect.poll(() => shownIn(form)).toEqual(REAL);
    await userEvent.click(form.querySelector('details'));
    await expect.poll(async () => (await read()).open).toBe(true);
  });

  /** A setting refuses to replace a value that the app has not seen. */
  async function expectAppliedOrRefused({ arrive, read, rejections }, value, isRefused) {
    await arrive();
    if (isRefused) await expect.poll(() => new Set(rejections)).toEqual(new Set(['stale-read']));
    await expect.poll(async () => (await read()).text).toBe(isRefused ? REAL.text : value);
    if (!isRefused) expect(rejections).toEqual([]);
  }

  test('a click before the real value is there is no write-back, though it writes the stand-in', async () => {
    const screen = await show('mounts', STAND_INS.null, { onClick: ({ set }) => set(null) });
    await userEvent.click(screen.form.querySelector('button'));
    await expectAppliedOrRefused(screen, null, hook === 'useSetting');
  });

  const moments = framework === 'React' ? ['onMounted'] : ['inScript', 'onMounted', 'inEffect'];

  test.each(moments)("the app's own new value, written %s, is applied", async (moment) => {
    const options = { real: { child: 'own' }, [moment]: ({ set }) => set('new') };
    await expectAppliedOrRefused(await show('mounts', STAND_INS.null, options), 'new', false);
  });

  test.each(moments)('a sign-out %s is applied or rejects', async (moment) => {
    const screen = await show('mounts', STAND_INS.null, { [moment]: ({ set }) => set(null) });
    // React cannot tell it from a write-back. In a script, it comes before the first read.
    const isRefused = framework === 'React' || (hook === 'useSetting' && moment !== 'inScript');
    await expectAppliedOrRefused(screen, null, isRefused);
  });

  if (framework === 'Svelte') {
    test('what the user has entered before the page hydrates is applied', async () => {
      async function beforeStart(form) {
        await userEvent.type(form.text, 'typed');
        await userEvent.fill(form.range, '30');
        await userEvent.click(form.radio[0]);
      }
      const { read } = await show('hydrates late', STAND_INS.null, { beforeStart });
      expect(await read()).toEqual({ ...REAL, text: 'typed', range: 30, radio: 'a' });
    });
  }

  if (framework !== 'React') {
    test.each([
      ['stays', REAL, 'tea'],
      ['is filled in, if it is empty', {}, 'made up'],
    ])('where a script fills in an empty stand-in, the real value %s', async (_, real, expected) => {
      const inScript = ({ get, set }) => get() || set('made up');
      const { form, arrive, read, rejections } = await show('mounts', STAND_INS.null, { real, inScript });
      expect(form.text.value).toBe('made up');
      await arrive();
      await expect.poll(() => form.text.value).toBe(expected);
      expect([(await read()).text, rejections]).toEqual([expected, []]);
    });

    test('what the user types meanwhile wins over what a script fills in', async () => {
      const inScript = ({ get, set }) => get() || set('made up');
      const options = { real: {}, inScript, onClick: ({ set }) => set('typed') };
      const { form, arrive, read } = await show('mounts', STAND_INS.null, options);
      await userEvent.click(form.querySelector('button'));
      await arrive();
      await nextFrame();
      expect((await read()).text).toBe('typed');
    });
  }

  test.each([0, 1, 2])("a toggle's handler saves the number %s over an empty value", async (section) => {
    let access;
    const options = { real: { child: 'own' }, onClick: (given) => (access = given) };
    const { form, arrive, read } = await show('mounts', STAND_INS.null, options);
    await arrive();
    await userEvent.click(form.querySelector('button'));
    form.querySelector('details').ontoggle = () => access.set(section);
    await userEvent.click(form.querySelector('details'));
    await expect.poll(async () => (await read()).text).toBe(section);
  });

  test.each(each(['before', 'after'], [0, 1]))(
    'a volume that the user sets %s an empty value has come is saved, though it is %s',
    async (moment, volume) => {
      const { form, arrive, read } = await show('mounts', STAND_INS.undefined, { real: { child: 'own' } });
      const audio = form.querySelector('audio');
      if (moment === 'after') await arrive();
      const told = new Promise((resolve) => (audio.onvolumechange = resolve));
      // Muting makes it tell of a volume that has stayed 1.
      Object.assign(audio, { volume, muted: true });
      await told;
      if (moment === 'before') await arrive();
      await expect.poll(async () => (await read()).volume).toBe(volume);
    },
  );
});
