// A form with each kind of binding, in each framework. `use(name)` calls the hook under test. The other props run the
// app's own code at some moment, with `{ get, set }` of the text.
import * as forReact from 'krelay/react';
import * as forSvelte from 'krelay/svelte';
import * as forVue from 'krelay/vue';
import { StrictMode, useEffect, useLayoutEffect, useRef } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import * as svelte from 'svelte';
import * as vue from 'vue';
import { renderToString as renderVueToString } from 'vue/server-renderer';
import SvelteBindings from './Bindings.svelte';

export const NAMES = [
  'text',
  'number',
  'range',
  'box',
  'radio',
  'choice',
  'volume',
  'child',
  'open',
  'rate',
  'muted',
  'time',
];

function ReactPicker({ value, onChange }) {
  useLayoutEffect(() => void onChange(value), [value, onChange]);
  return <output name="child">{value}</output>;
}

function ReactBindings({ use: useBound, onMounted, onClick }) {
  const [text, number, range, box, radio, choice, volume, child, open, rate, muted, time] =
    NAMES.map(useBound);
  const bind = ([value, set], parse = String) => ({
    value: value ?? '',
    onChange: ({ target }) => set(parse(target.value)),
  });
  const access = { get: () => text[0], set: text[1] };
  const [first, audio] = [useRef(access), useRef()];
  useEffect(() => void onMounted?.(first.current), [onMounted, first]);
  useEffect(() => void (volume[0] != null && (audio.current.volume = volume[0])));
  useEffect(() => {
    if (rate[0] != null) audio.current.playbackRate = rate[0];
    audio.current.muted = !!muted[0];
    audio.current.currentTime = time[0] ?? 0;
  });
  return (
    <form>
      <input name="text" {...bind(text)} />
      <input name="number" type="number" {...bind(number, Number)} />
      <input name="range" type="range" {...bind(range, Number)} />
      <input
        name="box"
        type="checkbox"
        checked={!!box[0]}
        onChange={({ target }) => box[1](target.checked)}
      />
      {[...'ab'].map((it) => (
        <input key={it} name="radio" type="radio" {...bind(radio)} value={it} checked={radio[0] === it} />
      ))}
      <select name="choice" {...bind(choice)}>
        <option>small</option>
        <option>large</option>
      </select>
      <audio
        ref={audio}
        onVolumeChange={({ target }) => [volume[1](target.volume), muted[1](target.muted)]}
        onRateChange={({ target }) => rate[1](target.playbackRate)}
      />
      <details open={!!open[0]} onToggle={({ target }) => open[1](target.open)} />
      <ReactPicker value={child[0]} onChange={child[1]} />
      <button type="button" onClick={() => onClick(access)}>
        Go
      </button>
    </form>
  );
}

const VuePicker = {
  props: ['modelValue'],
  emits: ['update:modelValue'],
  setup(props, { emit }) {
    const tidy = () => emit('update:modelValue', props.modelValue || 'first');
    vue.onBeforeMount(tidy);
    vue.onMounted(tidy);
    return () => vue.h('output', { name: 'child' }, props.modelValue);
  },
};

function vueBindings({ use, inScript, onMounted, inEffect, onClick }) {
  const { h, vModelCheckbox, vModelRadio, vModelSelect, vModelText } = vue;
  const model = (ref) => ({ 'onUpdate:modelValue': (value) => (ref.value = value) });
  const bound = (directive, ref, props, tag = 'input', children) =>
    vue.withDirectives(h(tag, { ...props, ...model(ref) }, children), [[directive, ref.value]]);
  function setup() {
    const [text, number, range, box, radio, choice, volume, child, open, rate, muted, time] = NAMES.map(use);
    const access = { get: () => text.value, set: (value) => (text.value = value) };
    inScript?.(access);
    vue.onMounted(() => void onMounted?.(access));
    vue.watchPostEffect(() => void inEffect?.(access));
    const options = () => ['small', 'large'].map((name) => h('option', name));
    const onVolumechange = ({ target }) => ([volume.value, muted.value] = [target.volume, target.muted]);
    const onRatechange = ({ target }) => (rate.value = target.playbackRate);
    const media = () => ({
      '.volume': volume.value ?? 1,
      '.playbackRate': rate.value ?? 1,
      '.muted': !!muted.value,
      '.currentTime': time.value ?? 0,
    });
    return () =>
      h('form', [
        bound(vModelText, text, { name: 'text' }),
        bound(vModelText, number, { name: 'number', type: 'number' }),
        bound(vModelText, range, { name: 'range', type: 'range' }),
        bound(vModelCheckbox, box, { name: 'box', type: 'checkbox' }),
        ...[...'ab'].map((value) => bound(vModelRadio, radio, { name: 'radio', type: 'radio', value })),
        bound(vModelSelect, choice, { name: 'choice' }, 'select', options()),
        h('audio', { ...media(), onVolumechange, onRatechange }),
        h('details', { open: !!open.value, onToggle: ({ target }) => (open.value = target.open) }),
        h(VuePicker, { modelValue: child.value, ...model(child) }),
        h('button', { type: 'button', onClick: () => onClick(access) }, 'Go'),
      ]);
  }
  return { setup };
}

/** What Svelte's server makes of `Bindings.svelte`. A browser cannot load that build of the component. */
function svelteMarkup(values) {
  const valueOf = (name) => (values[name] == null ? '' : ` value="${values[name]}"`);
  const checked = (isChecked) => (isChecked ? ' checked' : '');
  const option = (name) => `<option${values.choice === name ? ' selected' : ''}>${name}</option>`;
  const controls = [
    `<input name="text"${valueOf('text')}>`,
    ...['number', 'range'].map((type) => `<input name="${type}" type="${type}"${valueOf(type)}>`),
    `<input name="box" type="checkbox"${checked(values.box)}>`,
    ...[...'ab'].map(
      (it) => `<input name="radio" type="radio" value="${it}"${checked(values.radio === it)}>`,
    ),
    `<select name="choice">${option('small')}${option('large')}</select>`,
    '<audio></audio>',
    `<details${values.open ? ' open' : ''}></details>`,
    `<output name="child">${values.child ?? ''}</output><!---->`,
    '<button type="button">Go</button>',
  ];
  return `<!--[--><form>${controls.join(' ')}</form><!--]-->`;
}

/** `markup` gives the server's page. `start` mounts or hydrates the form, and returns what unmounts it. */
export const BINDINGS = {
  React: {
    hooks: forReact,
    markup: ({ use }) => renderToString(<ReactBindings use={use} />),
    start(target, props, hydrates) {
      const tree = (
        <StrictMode>
          <ReactBindings {...props} />
        </StrictMode>
      );
      const root = hydrates ? hydrateRoot(target, tree) : createRoot(target);
      if (!hydrates) root.render(tree);
      return () => root.unmount();
    },
  },
  Vue: {
    hooks: forVue,
    markup: ({ use }) => renderVueToString(vue.createSSRApp(vueBindings({ use }))),
    start(target, props, hydrates) {
      const app = (hydrates ? vue.createSSRApp : vue.createApp)(vueBindings(props));
      app.mount(target);
      return () => app.unmount();
    },
  },
  Svelte: {
    hooks: forSvelte,
    markup: (_, values) => svelteMarkup(values),
    start(target, props, hydrates) {
      const options = { target, props, recover: false };
      const component = (hydrates ? svelte.hydrate : svelte.mount)(SvelteBindings, options);
      return () => svelte.unmount(component);
    },
  },
};
