// One app in each framework, with the routes /, /notes/:id and /edit/:id. A route waits for `load(id)` and `loadCode()`.
import * as forReact from 'krelay/react';
import * as forVue from 'krelay/vue';
import { StrictMode } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { createMemoryRouter, RouterProvider, useParams } from 'react-router';
import * as svelte from 'svelte';
import * as vue from 'vue';
import { createMemoryHistory, createRouter, RouterView, useRoute } from 'vue-router';
import NoteRoutes from './NoteRoutes.svelte';
import Title from './Title.svelte';

const selectText = (state) => state.text;

export function ReactScreen({ model, send }) {
  const text = forReact.useModel(model, selectText);
  const [value, setValue] = forReact.useField(model, selectText, (next) => send(model, next), {
    coalesce: true,
  });
  return (
    <>
      <h1>{text}</h1>
      <input value={value} onChange={(event) => setValue(event.target.value)} />
    </>
  );
}

export function mountReact(target, tree) {
  const root = createRoot(target, { onCaughtError() {} });
  const render = (next) => root.render(<StrictMode>{next}</StrictMode>);
  render(tree);
  return { render, stop: () => root.unmount() };
}

function vueScreen({ noteOf, send }) {
  function setup() {
    const route = useRoute();
    const model = () => noteOf(Number(route.params.id));
    const text = forVue.useModel(model, selectText);
    const field = forVue.useField(model, selectText, (value) => send(model(), value), { coalesce: true });
    const input = () => vue.h('input', { 'onUpdate:modelValue': (value) => (field.value = value) });
    return () =>
      vue.h('div', [vue.h('h1', text.value), vue.withDirectives(input(), [[vue.vModelText, field.value]])]);
  }
  // The hooks are in a child of the route's component, as they often are.
  const Note = { setup };
  return () => ({ setup: () => () => vue.h(Note) });
}

/** Each mounts the app. `go(path)` navigates, and `stop()` unmounts. */
export const ROUTERS = {
  React(target, { noteOf, send, load, loadCode }) {
    const routeOf = (name) => ({
      path: `/${name}/:id`,
      loader: ({ params }) => load(Number(params.id)),
      async lazy() {
        await loadCode();
        return { Component: () => <ReactScreen model={noteOf(Number(useParams().id))} send={send} /> };
      },
    });
    const router = createMemoryRouter([{ path: '/', element: <p /> }, routeOf('notes'), routeOf('edit')]);
    return { ...mountReact(target, <RouterProvider router={router} />), go: router.navigate };
  },

  /** `wrap` puts the route's component into a `KeepAlive` or the like. The route /slow waits for `slow` in its setup. */
  Vue(target, { load, loadCode, wrap = (screen) => screen, slow, ...props }) {
    const routeOf = (name) => ({
      path: `/${name}/:id`,
      component: () => loadCode().then(vueScreen(props)),
    });
    const blank = () => vue.h('p');
    const routes = [
      { path: '/', component: { render: blank } },
      { path: '/slow', component: { setup: async () => (await slow, blank) } },
      ...['notes', 'edit'].map(routeOf),
    ];
    const router = createRouter({ history: createMemoryHistory(), routes });
    router.beforeEach(async ({ params }) => void (params.id && (await load(Number(params.id)))));
    const app = vue.createApp(() => vue.h(RouterView, ({ Component }) => wrap(Component))).use(router);
    app.mount(target);
    return { go: (path) => router.isReady().then(() => router.push(path)), stop: () => app.unmount() };
  },

  Svelte(target, props) {
    const app = svelte.mount(NoteRoutes, { target, props });
    return { go: app.go, setRead: app.setRead, stop: () => svelte.unmount(app) };
  },
};

/** Each hydrates a paragraph that a server rendered with `text`. `onFirst` hears what the first render shows. */
export const ISLANDS = {
  React(target, text, { modelOf, onFirst }) {
    function ReactTitle() {
      const shown = forReact.useModel(modelOf(), selectText);
      onFirst(shown);
      return <p>{shown}</p>;
    }
    target.innerHTML = `<p>${text}</p>`;
    const root = hydrateRoot(target, <ReactTitle />);
    return () => root.unmount();
  },
  Vue(target, text, { modelOf, onFirst }) {
    function setup() {
      const shown = forVue.useModel(modelOf, selectText);
      return () => (onFirst(shown.value), vue.h('p', shown.value));
    }
    target.innerHTML = `<p>${text}</p>`;
    const app = vue.createSSRApp({ setup });
    app.mount(target);
    return () => app.unmount();
  },
  Svelte(target, text, props) {
    target.innerHTML = `<!--[--><p>${text}</p><!--]-->`;
    const app = svelte.hydrate(Title, { target, props, recover: false });
    return () => svelte.unmount(app);
  },
};
