// One form in each framework. A test says what its fields select and send, and which model they are of.
import * as forReact from 'krelay/react';
import * as forVue from 'krelay/vue';
import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { mount, unmount } from 'svelte';
import { createApp, h, ref, vModelCheckbox, vModelSelect, vModelText, withDirectives } from 'vue';
import SvelteForm from './Form.svelte';

function ReactForm({ screen, fields }) {
  const [id, setId] = useState(0);
  const model = screen.modelOf(id);
  const [text, email, area, box, choice] = fields.map(({ select, send, coalesce, hasKey }) => {
    const [value, setValue] = forReact.useField(
      model,
      (state) => select(state, id),
      (next) => send(model, id, next),
      { coalesce, key: hasKey && id },
    );
    return { value, setValue };
  });
  const bind = ({ value, setValue }) => ({ value, onChange: (event) => setValue(event.target.value) });
  return (
    <form onSubmit={(event) => [event.preventDefault(), screen.submit(model, text.setValue)]}>
      <input name="text" {...bind(text)} />
      <input name="email" type="email" {...bind(email)} />
      <textarea name="area" {...bind(area)} />
      <input
        name="box"
        type="checkbox"
        checked={box.value}
        onChange={(event) => box.setValue(event.target.checked)}
      />
      <select name="choice" {...bind(choice)}>
        <option>a</option>
        <option>b</option>
        <option>c</option>
      </select>
      <button name="next" type="button" onClick={() => setId(id + 1)}>
        Next
      </button>
      <button formNoValidate>Send</button>
      <output>{forReact.useModel(model, (state) => state.text)}</output>
    </form>
  );
}

function setUpVueForm({ screen, fields }) {
  const id = ref(0);
  const model = () => screen.modelOf(id.value);
  const [text, email, area, box, choice] = fields.map(({ select, send, coalesce, hasKey }) =>
    forVue.useField(
      model,
      (state) => select(state, id.value),
      (value) => send(model(), id.value, value),
      { coalesce, key: () => hasKey && id.value },
    ),
  );
  const shown = forVue.useModel(model, (state) => state.text);
  const bound = (directive, field, tag, props, children) =>
    withDirectives(h(tag, { ...props, 'onUpdate:modelValue': (value) => (field.value = value) }, children), [
      [directive, field.value],
    ]);
  const onSubmit = (event) => [
    event.preventDefault(),
    screen.submit(model(), (value) => (text.value = value)),
  ];
  return () =>
    h('form', { onSubmit }, [
      bound(vModelText, text, 'input', { name: 'text' }),
      bound(vModelText, email, 'input', { name: 'email', type: 'email' }),
      bound(vModelText, area, 'textarea', { name: 'area' }),
      bound(vModelCheckbox, box, 'input', { name: 'box', type: 'checkbox' }),
      bound(
        vModelSelect,
        choice,
        'select',
        { name: 'choice' },
        [...'abc'].map((name) => h('option', name)),
      ),
      h('button', { name: 'next', type: 'button', onClick: () => id.value++ }, 'Next'),
      h('button', { formnovalidate: true }, 'Send'),
      h('output', shown.value),
    ]);
}

/** Each mounts the form, and returns what unmounts it. */
export const FORMS = {
  React(target, props) {
    const root = createRoot(target);
    root.render(
      <StrictMode>
        <ReactForm {...props} />
      </StrictMode>,
    );
    return () => root.unmount();
  },
  Vue(target, props) {
    const app = createApp({ setup: () => setUpVueForm(props) });
    app.mount(target);
    return () => app.unmount();
  },
  Svelte(target, props) {
    const component = mount(SvelteForm, { target, props });
    return () => unmount(component);
  },
};
