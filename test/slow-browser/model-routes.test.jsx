// An instance lives as long as its screen, in each framework and with its router.
import { Activity, Component, lazy, Suspense, use, useEffect, useSyncExternalStore } from 'react';
import { createRoot } from 'react-dom/client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { userEvent } from 'vitest/browser';
import * as vue from 'vue';
import { deferred } from '../../src/common/deferred.ts';
import { nextTask } from '../../src/common/timer.ts';
import { closeGate, failWith, withTimersOf } from '../contract/instances.js';
import { createModelRig } from '../support/model-rig.js';
import { ISLANDS, mountReact, ReactScreen, ROUTERS } from '../support/note-routes.jsx';
import { nextFrame, pause, until } from '../support/waiting.js';

async function setUp() {
  const rig = createModelRig('Worker');
  const target = document.body.appendChild(document.createElement('div'));
  onTestFinished(() => [rig.host.close(), target.remove()]);
  const setText = (text) => rig.run(({ notes }, text) => void (notes.text = text), text);
  await setText('loaded');
  /** Each heading that the page has had. */
  const shown = [];
  const heading = () => target.querySelector('h1')?.textContent;
  const look = () => heading() !== undefined && heading() !== shown.at(-1) && shown.push(heading());
  new MutationObserver(look).observe(target, { subtree: true, childList: true, characterData: true });
  return Object.assign(rig, {
    target,
    shown,
    setText,
    noteOf: rig.host.family('note', { text: 'initial' }, { keepMs: 0 }),
    shows: (text) => expect.poll(heading).toBe(text),
    /** The key of each instance so far, and whether it is open, once the timers of `keepMs: 0` have run. */
    async opened() {
      await nextFrame().then(() => pause(30));
      return rig.run(({ notes }) => (notes.opened ?? []).map(({ key, signal }) => [key, !signal.aborted]));
    },
  });
}

async function startApp(framework, options) {
  const rig = await setUp();
  const app = ROUTERS[framework](rig.target, {
    noteOf: rig.noteOf,
    send: (model, text) => model.call.write(text),
    load: (id) => rig.noteOf(id).ready(),
    loadCode: async () => {},
    ...options,
  });
  onTestFinished(app.stop);
  return Object.assign(rig, app);
}

/** Runs `action` in the first task after the heading has gone, as a click does that has waited for a slow render. */
async function afterRemoval(target, action) {
  const heading = target.querySelector('h1');
  while (heading.isConnected) await new Promise(nextTask);
  return action();
}

describe.each(Object.keys(ROUTERS))('%s', (framework) => {
  test('with keepMs 0 and slow code, a screen opens once, never shows the initial state, and ends with its route', async () => {
    const app = await startApp(framework, { loadCode: () => pause(500) });
    await app.go('/notes/1');
    await app.shows('loaded');
    expect([app.shown, await app.opened()]).toEqual([['loaded'], [[1, true]]]);
    await app.setText('second');
    await app.go('/notes/2');
    await app.shows('second');
    await app.go('/');
    await app.shows(undefined);
    expect([app.shown, await app.opened(), app.errors]).toEqual([
      ['loaded', 'second'],
      [
        [1, false],
        [2, false],
      ],
      [],
    ]);
  });

  test('a screen takes an instance over from another', async () => {
    const app = await startApp(framework, { loadCode: () => pause(50) });
    await app.go('/notes/1');
    await app.shows('loaded');
    await app.noteOf(1).call.write('unsaved');
    const first = app.target.querySelector('h1');
    await app.go('/edit/1');
    await until(() => !first.isConnected);
    expect([await app.opened(), app.shown]).toEqual([[[1, true]], ['loaded', 'unsaved']]);
  });

  test('a user who comes back at once gets a new instance, and never the initial state', async () => {
    const app = await startApp(framework);
    await app.go('/notes/1');
    await app.shows('loaded');
    await app.noteOf(1).call.write('unsaved');
    await app.shows('unsaved');
    await withTimersOf(0, async (timers) => {
      await Promise.all([afterRemoval(app.target, () => app.go('/notes/1')), app.go('/')]);
      timers.fire();
    });
    await app.shows('loaded');
    expect(app.shown).toEqual(['loaded', 'unsaved', 'loaded']);
    expect(await app.opened()).toEqual([
      [1, false],
      [1, true],
    ]);
  });

  test('a reload shows the old state until the new one, and a reset the initial state', async () => {
    const app = await startApp(framework);
    await app.go('/notes/1');
    await app.shows('loaded');
    await app.setText('reloaded');
    await app.run(({ models }) => models.note.reload());
    await app.shows('reloaded');
    app.host.reset();
    await app.shows('');
    expect(app.shown).toEqual(['loaded', 'reloaded', 'initial', '']);
  });

  test('a reload keeps a draft, and a reset forgets it, with the call that it has held back', async () => {
    const outcomes = [];
    const wait = String(({ notes }, text) => ((notes.sent ??= []).push(text), new Promise(() => {})));
    const send = (model, text) => model.call.run(wait, text).catch(({ code }) => outcomes.push(code));
    const app = await startApp(framework, { send });
    await app.go('/notes/1');
    const input = await until(() => app.target.querySelector('input'));
    await userEvent.type(input, '!');
    await app.run(({ models }) => models.note.reload());
    await app.opened();
    expect(input.value).toBe('loaded!');
    await userEvent.type(input, '?');
    app.host.reset();
    await expect.poll(() => input.value).toBe('');
    expect([outcomes, await app.run(({ notes }) => notes.sent)]).toEqual([['closed', 'closed'], undefined]);
  });

  test('a failure that only the hooks follow goes to onError', async () => {
    const app = await startApp(framework, { load: async () => null });
    await failWith(app, 'Offline');
    await app.go('/notes/1');
    await expect.poll(() => app.errors.map(({ cause }) => cause.message)).toEqual(['Offline']);
  });

  const HEADER = { text: 'initial' };
  const PART = { text: 'seeded', seed: { text: 'seeded' } };

  test.each([
    ['a header, and then a part with a seed', [HEADER, PART]],
    ['a part with a seed, and then a header', [PART, HEADER]],
  ])('%s, each hydrate with what the server rendered', async (_, islands) => {
    for (const isLate of [false, true]) {
      const rig = await setUp();
      if (!isLate) await closeGate(rig);
      for (const { text, seed } of islands) {
        const [target, renders] = [document.createElement('div'), []];
        const modelOf = () => rig.noteOf(1, { seed: seed && { ...seed } });
        onTestFinished(
          ISLANDS[framework](target, text, { modelOf, onFirst: (shown) => renders.push(shown) }),
        );
        await until(async () => (await rig.opened()).length && renders.length);
        expect(renders[0]).toBe(text);
        // A seed does not give way to the initial state.
        if (seed) expect(renders).not.toContain('initial');
      }
    }
  });
});

describe('React', () => {
  async function render(makeTree) {
    const rig = await setUp();
    const Screen = () => (use(rig.noteOf(1).ready()), (<ReactScreen model={rig.noteOf(1)} />));
    const root = mountReact(rig.target, null);
    onTestFinished(root.stop);
    return Object.assign(rig, { show: (...args) => root.render(makeTree(Screen, ...args)) });
  }
  const suspended = (children) => <Suspense fallback={<h1>fallback</h1>}>{children}</Suspense>;

  test('use(ready()) opens once with keepMs 0, also beside a slow sibling', async () => {
    const Slow = lazy(() => pause(500).then(() => ({ default: () => null })));
    const app = await render((Screen) => suspended([<Screen key="screen" />, <Slow key="slow" />]));
    app.show();
    await app.shows('loaded');
    expect([app.shown, await app.opened()]).toEqual([['fallback', 'loaded'], [[1, true]]]);
  });

  test('a seeded screen of a family with no initial state is told at a reset to give one', async () => {
    const rig = createModelRig('Worker');
    const errors = [];
    const root = createRoot(document.createElement('div'), {
      onUncaughtError: (error) => errors.push(error),
    });
    onTestFinished(() => [root.unmount(), rig.host.close()]);
    const note = rig.noteOf(1, { seed: { text: 'seeded' } });
    root.render(<ReactScreen model={note} />);
    await until(() => note.status.getState().status === 'ready');
    rig.host.reset();
    const { code, message } = await until(() => errors[0]);
    expect(`${code} ${message}`).toMatch(
      /^invalid-argument .* Give an initial state to model\(\) or family\(\)/,
    );
  });

  test('use does not suspend on a ready() that has resolved', async () => {
    const app = await render((Screen) => suspended(<Screen />));
    await app.noteOf(1).ready();
    app.show();
    await app.shows('loaded');
    expect(app.shown).toEqual(['loaded']);
  });

  test('a failure reaches the error boundary after one try, and the next visit tries again', async () => {
    class Boundary extends Component {
      state = {};
      static getDerivedStateFromError = (error) => ({ error });
      render = () => (this.state.error ? <h1>{this.state.error.message}</h1> : this.props.children);
    }
    const app = await render((Screen, visit) => <Boundary key={visit}>{suspended(<Screen />)}</Boundary>);
    await failWith(app, 'Offline');
    app.show(1);
    await app.shows('Offline');
    await expect.poll(app.opened).toEqual([[1, false]]);
    await failWith(app, undefined);
    app.show(2);
    await app.shows('loaded');
  });

  const screenOf = (note) => <ReactScreen key="screen" model={note} />;

  /** Edits a note on one tree, and commits the next. A loader runs after that commit, and before its passive effects. */
  async function replaceAndLoad(first, next) {
    const app = await render((_, tree) => tree);
    const note = app.noteOf(1);
    app.show([first(note)]);
    await app.shows('loaded');
    await note.call.write('unsaved');
    await app.shows('unsaved');
    const loaded = deferred();
    const load = () => queueMicrotask(() => queueMicrotask(() => loaded.resolve(note.ready())));
    app.show([next(note, app), <p key="blank" ref={(element) => void (element && load())} />]);
    await loaded.promise;
    const { text } = note.getState();
    const opened = (await app.opened()).filter(([key]) => key === 1);
    return { text, areOpen: opened.map(([, isOpen]) => isOpen) };
  }
  const Own = ({ note }) => useSyncExternalStore(note.subscribe, note.getState).text;

  test.each([
    ['is removed', screenOf, () => null],
    ['moves to another key', screenOf, (_, app) => screenOf(app.noteOf(2))],
    [
      'is removed with a later subscriber',
      (note) => [screenOf(note), <Own key="own" note={note} />],
      () => null,
    ],
  ])('ready() does not take a screen that %s for the one that is coming', async (_, first, next) => {
    expect(await replaceAndLoad(first, next)).toEqual({ text: 'loaded', areOpen: [false, true] });
  });

  test("a call from a removed component's clean-up still reaches its own instance", async () => {
    let outcome;
    function Saver({ note }) {
      useEffect(
        () => () => void (outcome = note.call.run(String(({ store }) => store.getState().text))),
        [note],
      );
    }
    await replaceAndLoad(
      (note) => [screenOf(note), <Saver key="saver" note={note} />],
      () => null,
    );
    expect(await outcome).toBe('unsaved');
  });

  test('a component with a subscription of its own takes an instance over', async () => {
    const outcome = await replaceAndLoad(screenOf, (note) => <Own key="own" note={note} />);
    expect(outcome).toEqual({ text: 'unsaved', areOpen: [true] });
  });

  test('a hidden Activity holds its instance until it is unmounted', async () => {
    const screen = () => <ReactScreen model={app.noteOf(1)} />;
    const app = await render((_, mode) => mode && <Activity mode={mode}>{screen()}</Activity>);
    app.show('visible');
    await app.shows('loaded');
    app.show('hidden');
    await until(() => !app.target.querySelector('h1').checkVisibility());
    expect(await app.opened()).toEqual([[1, true]]);
    app.show(null);
    await expect.poll(app.opened).toEqual([[1, false]]);
    // It has no clean-up left that ready() could wait for.
    expect(app.noteOf(1).ready()).toBe(app.noteOf(1).ready());
  });

  test('a hidden Activity forgets at a reset, so that no frame shows the old state when it is back', async () => {
    let screen;
    const app = await render((_, mode) => (
      <Activity mode={mode}>{(screen ??= <ReactScreen model={app.noteOf(1)} />)}</Activity>
    ));
    app.show('visible');
    await app.shows('loaded');
    app.show('hidden');
    await until(() => !app.target.querySelector('h1').checkVisibility());
    app.host.reset();
    await app.shows('');
    expect(app.shown).toEqual(['initial', 'loaded', 'initial', '']);
  });
});

describe('Vue', () => {
  const keptAlive = (screen) => vue.h(vue.KeepAlive, [screen]);
  const suspended = (screen) => screen && vue.h(vue.Suspense, () => screen);

  test.each([
    ['KeepAlive', keptAlive],
    ['KeepAlive and Suspense', (screen) => keptAlive(suspended(screen))],
    [
      'Transition and KeepAlive',
      (screen) => vue.h(vue.Transition, { mode: 'out-in' }, () => keptAlive(screen)),
    ],
  ])('a screen that %s hides holds its instance, and follows the route when it is back', async (_, wrap) => {
    const app = await startApp('Vue', { wrap });
    await app.go('/notes/1');
    await app.shows('loaded');
    await app.noteOf(1).call.write('unsaved');
    await app.go('/');
    await app.shows(undefined);
    expect(await app.opened()).toEqual([[1, true]]);
    await app.go('/notes/1');
    await app.shows('unsaved');
    await app.go('/');
    await app.shows(undefined);
    await app.go('/notes/2');
    await app.shows('loaded');
    expect(await app.opened()).toEqual([
      [1, false],
      [2, true],
    ]);
  });

  test('a screen that Suspense still shows keeps its instance, and follows the route if it stays after all', async () => {
    const app = await startApp('Vue', { wrap: suspended, slow: deferred().promise });
    await app.go('/notes/1');
    await app.shows('loaded');
    await app.noteOf(1).call.write('unsaved');
    await app.go('/slow');
    expect([await app.opened(), app.shown.at(-1)]).toEqual([[[1, true]], 'unsaved']);
    await app.go('/notes/2');
    await app.shows('loaded');
    expect(await app.opened()).toEqual([
      [1, false],
      [2, true],
    ]);
  });
});

test('Svelte: a component holds its instance while it does not read the value', async () => {
  const app = await startApp('Svelte');
  await app.go('/notes/1');
  await app.shows('loaded');
  app.setRead(false);
  await app.shows(undefined);
  expect(await app.opened()).toEqual([[1, true]]);
  await app.go('/notes/2');
  expect(await app.opened()).toEqual([
    [1, false],
    [2, true],
  ]);
  await app.go('/');
  expect(await app.opened()).toEqual([
    [1, false],
    [2, false],
  ]);
});
