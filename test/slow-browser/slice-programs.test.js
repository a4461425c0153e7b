// One random Redux program runs twice: with the slice's reducer on the page, and with it in a worker.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRuns } from '../support/seed.js';
import { createApp, sliceWith, textOf } from '../support/slice/app.js';
import { added, api, bills, left, load, shifted } from '../support/slice/bills.js';
import { behind, onThePage } from '../support/slice/places.js';
import { nextTask, until } from '../support/waiting.js';

const barrier = () => ({ type: 'data/barrier' });
const loadOf = (fetchText) => load({ fetchText, form: new FormData() });

/**
 * Each gets the tab that it runs in, and a text that no other step has. It returns what the app would see on any
 * thread: the slice after an `await`, or after the store was given a state.
 */
const STEPS = {
  add: ({ store }, text) => void store.dispatch(added(text)),
  shift: ({ store }) => void store.dispatch(shifted()),
  leave: ({ store }) => void store.dispatch(left()),
  batch: ({ store }, text) => void store.dispatch({ type: 'batch', payload: [added(text), shifted()] }),
  pick: ({ store }) => void store.dispatch({ type: 'ui/picked', payload: [document.body, () => {}] }),
  resetUi: ({ store }) => void store.dispatch({ type: 'uiReset' }),
  addLater: ({ store }, text) => store.dispatch({ type: 'later', payload: added(text) }),
  addAndRead: async ({ store, read }, text) => [await store.dispatch(added(text)), read()],
  addBadly: ({ store }, text) => store.dispatch(added(`bad ${text}`)),
  failOnThePage({ store }, text) {
    store.dispatch({ type: 'ui/locked' });
    try {
      return store.dispatch(added(text));
    } finally {
      store.dispatch({ type: 'ui/unlocked' });
    }
  },

  signOut: ({ store, read }) => (store.dispatch({ type: 'signedOut' }), read()),
  hydrate: ({ store, read }, text) => (
    store.dispatch({ type: 'hydrated', payload: sliceWith(text) }),
    read()
  ),

  async thunk({ store, read }, text) {
    const result = await store.dispatch(async (dispatch) => {
      dispatch((inner) => void inner(added(text)));
      await nextTask();
      dispatch(added(`${text} again`));
      return text;
    });
    return [result, read()];
  },
  failingThunk: ({ store }, text) =>
    store.dispatch(async (dispatch) => void dispatch((inner) => void inner(added(`bad ${text}`)))),
  laterFailingThunk: ({ store }, text) =>
    store.dispatch(async (dispatch) => {
      await nextTask();
      dispatch(added(`bad ${text}`));
    }),
  async catchingThunk({ store }, text) {
    return store.dispatch(async (dispatch) => {
      try {
        await dispatch(added(`bad ${text}`));
      } catch ({ message }) {
        return `Caught: ${message}`;
      }
    });
  },
  load: async ({ store, read }, text) => [await store.dispatch(loadOf(() => text)).unwrap(), read()],
  loadBadly: ({ store }, text) => store.dispatch(loadOf(() => `bad ${text}`)).unwrap(),
  async loadUnawaited({ store }, text) {
    store.dispatch(loadOf(() => text));
    await nextTask();
  },
  async query({ store, read }, text) {
    const request = store.dispatch(api.endpoints.bill.initiate(text, { subscribe: false }));
    return [await request.unwrap(), read()];
  },
  pause: nextTask,
};

/** A restart rejects the actions that are under way. So these begin when there are none. */
const RESTARTS = {
  restart: (place) => place.restart(),
  crash: (place) => place.crash(),
};

async function run(place, setUp, steps) {
  const first = createApp(place.openTab(), setUp);
  const tabs = [first];
  const results = [];
  let active = first;
  const settle = () => active.store.dispatch(barrier());

  /** Two tabs have no order between them, so each waits for the other. */
  async function turnTo(index) {
    if (active === tabs[index]) return;
    await settle();
    // On the page, one store stands for all tabs.
    active = tabs[index] ??= place.hosts ? createApp(place.openTab()) : { ...first };
  }

  async function rehydrate() {
    await turnTo(0);
    first.storage.answer?.();
    await nextTask();
  }

  try {
    for (const [number, [name, tab]] of steps.entries()) {
      await turnTo(tab);
      if (name === 'rehydrate') {
        await rehydrate();
      } else if (name === 'hydrateAndRestart') {
        await settle();
        // The state is still on its way to the old worker.
        const dispatched = active.store.dispatch({ type: 'hydrated', payload: sliceWith(`bill ${number}`) });
        place.restart();
        await dispatched;
      } else if (name in RESTARTS) {
        await settle();
        await RESTARTS[name](place);
      } else {
        results.push(await (async () => STEPS[name](active, `bill ${number}`))().catch(String));
      }
    }
    await rehydrate();
    await settle();
    await first.persistor?.flush();
    await until(() => tabs.every(({ read }) => read() === first.read()));
    // Copies, as the end of `serveModels` empties the slice.
    const logs = tabs.map(({ made, seen, saved }) => structuredClone({ made, seen, saved }));
    return { results, tabs: logs, last: first.read(), errors: place.errors };
  } finally {
    for (const { store } of tabs) await store.dispatch(api.util.resetApiState());
    place.end();
  }
}

/** The texts from the first one that `history` does not have in that order. A text may repeat. */
function strayTexts(texts, history) {
  let position = 0;
  const index = texts.findIndex((text) => (position = history.indexOf(text, position)) < 0);
  return index < 0 ? [] : texts.slice(index);
}

const NAMES = [
  ...Object.keys(STEPS),
  ...['add', 'add', 'signOut', 'rehydrate', 'restart', 'crash', 'hydrateAndRestart'],
];

const setUps = fc.record({
  isPreloaded: fc.boolean(),
  persists: fc.constantFrom(undefined, 'root', 'slice'),
  sendsFewer: fc.boolean(),
});

test.each([
  ['Worker', 60, [0]],
  ['SharedWorker', 30, [0, 0, 1]],
  ['serveModels', 300, [0]],
])('behind %s, a Redux program gives what it gives on one thread', async (kind, runs, tabs) => {
  const step = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...tabs));
  const programs = fc.array(step, { maxLength: 24, size: 'max' });
  const property = fc.asyncProperty(setUps, programs, async (setUp, steps) => {
    const expected = await run(onThePage(), setUp, steps);
    const actual = await run(behind(kind, setUp), setUp, steps);
    const [first, second] = actual.tabs;
    const { made, saved } = expected.tabs[0];
    expect({
      results: actual.results,
      last: actual.last,
      errors: actual.errors,
      straySeen: strayTexts(first.seen, made),
      straySaved: strayTexts(first.saved, made),
      // A tab that joins shows the initial state until the worker's arrives.
      straySeenBySecond: strayTexts(second?.seen ?? [], [textOf(bills.getInitialState()), ...made]),
    }).toEqual({
      results: expected.results,
      last: expected.last,
      errors: [],
      straySeen: [],
      straySaved: [],
      straySeenBySecond: [],
    });
    // Around the slice, redux-persist stops saving when the root reducer replaces that slice.
    if (setUp.persists === 'root') expect(first.saved.at(-1)).toBe(saved.at(-1));
  });
  await fc.assert(property, seededRuns(runs));
});
