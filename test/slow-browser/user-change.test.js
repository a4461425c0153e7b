// Users are numbered, and each reset begins the next. All that an app makes or sends bears the mark of its user.
import { configureStore } from '@reduxjs/toolkit';
import fc from 'fast-check';
import { connectModels } from 'krelay/model';
import { mirrorSlice } from 'krelay/redux';
import { expect, test } from 'vitest';
import { Field } from '../../src/hooks/field.ts';
import { browserClock } from '../../src/page/browser-clock.ts';
import { createRelay } from '../../src/page/relay.ts';
import { marksSlice } from '../support/careless-slice.js';
import { Toast } from '../support/features.js';
import { uniqueName } from '../support/rig.js';
import { seededRuns } from '../support/seed.js';
import { block, nextFrame, nextTask, until } from '../support/waiting.js';

const KEYS = ['first', 'second'];
const INITIAL = { marks: [], typed: [] };
const WORKERS = {
  Worker: (name) =>
    new Worker(new URL('../support/careless.worker.js', import.meta.url), { type: 'module', name }),
  SharedWorker: (name) =>
    new SharedWorker(new URL('../support/careless.worker.js', import.meta.url), { type: 'module', name }),
};

/** `run.judge(what, marks, user)` notes that something with these marks has met this user. */
function createTab(kind, run) {
  const tab = { user: 0, seeds: [], streams: [], ends: [] };
  const { relay } = createRelay(run.scope, browserClock);
  relay.configure({ onError: (error) => run.codes.add(error.code) });
  const host = connectModels(uniqueName(), () => WORKERS[kind](`${run.scope} ${tab.user}`), { relay });
  const screenOf = host.family('screen', INITIAL, { keepMs: 50 });
  const modelOf = (key) => (key === 'inbox' ? host.model('inbox', INITIAL) : screenOf(key));
  const mirror = mirrorSlice(host.model('slice', marksSlice.getInitialState()));
  const store = configureStore({
    reducer: mirror.reducer,
    middleware: (usual) => usual().prepend(mirror.middleware),
  });
  const field = new Field();
  const binding = {
    model: screenOf('first'),
    select: ({ typed }) => typed,
    send: screenOf('first').call.type,
    coalesce: true,
  };

  function reset() {
    tab.user++;
    host.reset();
    look();
  }

  /** The app's own code runs, and may be where the user changes. */
  function meet(what, marks) {
    run.judge(what, marks, tab.user);
    if (tab.resetsAt !== what) return;
    tab.resetsAt = undefined;
    reset();
  }

  function look() {
    for (const key of ['inbox', ...KEYS]) run.judge('a state', modelOf(key).getState().marks, tab.user);
    run.judge('a draft', field.typed(binding)?.value ?? [], tab.user);
    run.judge('a slice', store.getState().marks, tab.user);
  }

  const track = (what, promise) => run.track(promise.then((marks) => meet(what, marks)));
  const tell = (marks) => (meet('a function', marks), tab.user);
  const subscribe = (key) =>
    tab.ends.push(modelOf(key).subscribe(() => meet('a state', modelOf(key).getState().marks)));
  store.subscribe(() => run.judge('a slice', store.getState().marks, tab.user));
  tab.ends.push(field.subscribe(binding.model, () => {}));

  return {
    look,
    reset,
    resetAt: (_, __, what) => void (tab.resetsAt = what),
    call: (key, isSlow) => track('a result', modelOf(key).call.save(tab.user, isSlow ? 100 : 0, tell)),
    flood: (key) =>
      track(
        'a result',
        modelOf(key).call.flood((marks) => void [tell(marks), block(1)]),
      ),
    type: () => run.track(field.set(binding, [tab.user])),
    dispatch: () => run.track(store.dispatch(marksSlice.actions.added(tab.user))),
    stream: (key) =>
      run.track(
        modelOf(key)
          .call.mail()
          .then((stream) => tab.streams.push(stream)),
      ),
    read() {
      for (const stream of tab.streams)
        run.track(stream.next().then(({ value = [] }) => meet('an item', value)));
    },
    seed(key, isCached) {
      if (!isCached || !tab.seeds.length) tab.seeds.push({ marks: [tab.user], typed: [] });
      run.judge('a seed', screenOf(key, { seed: tab.seeds.at(-1) }).getState().marks, tab.user);
    },
    subscribe,
    unsubscribe: () => tab.ends.length > 1 && tab.ends.pop()(),
    mountToaster: () =>
      (tab.toaster ??= relay.register(Toast, { show: (marks) => meet('a command', marks) })),
    unmountToaster: () => (tab.toaster = tab.toaster?.dispose()),
    // A SharedWorker that has closed itself is slow to start again.
    crash: () => kind === 'Worker' && run.track(modelOf('inbox').call.crash()),
    close: host.close,
    start: host.start,
    roundTrip: () =>
      modelOf('inbox')
        .call.save(tab.user, 0, () => tab.user)
        .catch(() => {}),
    task: nextTask,
    frame: nextFrame,
    leave: () => dispatchEvent(new Event('pagehide')),
    return: () => dispatchEvent(new Event('pageshow')),
    end() {
      tab.resetsAt = undefined;
      host.close();
      relay.reset();
    },
  };
}

const ACTIONS = [
  ...['call', 'call', 'flood', 'type', 'dispatch', 'stream', 'read', 'seed', 'subscribe', 'unsubscribe'],
  ...[
    'mountToaster',
    'mountToaster',
    'unmountToaster',
    'crash',
    'close',
    'start',
    'start',
    'leave',
    'return',
    'return',
  ],
  ...[
    'reset',
    'reset',
    'resetAt',
    'resetAt',
    'roundTrip',
    'roundTrip',
    'roundTrip',
    'task',
    'frame',
    'frame',
  ],
];
const PLACES = ['a state', 'a function', 'a command', 'a result', 'an item'];

/** It leaves something of each kind on its way at a reset, and then brings about each kind of meeting. */
const BUSY = [
  'subscribe',
  'seed',
  'call',
  'stream',
  'dispatch',
  'roundTrip',
  'read',
  'frame',
  'type',
  'flood',
  'frame',
];
const tourWith = (...change) =>
  [...BUSY, ...change, 'mountToaster', ...BUSY, 'roundTrip'].map((name) => [0, name, 'second', false]);
const TOURS = [tourWith('reset'), tourWith('close', 'reset'), tourWith('leave', 'reset', 'return')];

test.each(Object.keys(WORKERS))(
  '%s: once reset() has returned, no mark of an earlier user shows or runs',
  async (kind) => {
    const judged = new Set();
    const step = fc.tuple(
      fc.constantFrom(0, 0, 0, 1),
      fc.constantFrom(...ACTIONS),
      fc.constantFrom('inbox', ...KEYS),
      fc.boolean(),
      fc.constantFrom(...PLACES),
    );
    const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 40 }), async (steps) => {
      const [leaks, unsettled] = [new Set(), new Set()];
      const run = {
        scope: uniqueName(),
        codes: new Set(),
        judge(what, marks, user) {
          if (user > 0 && marks.length) judged.add(what);
          if (marks.some((mark) => mark < user)) leaks.add(`${what} of ${marks} has met user ${user}`);
        },
        track(promise) {
          unsettled.add(promise);
          void promise.catch(({ code }) => run.codes.add(code)).then(() => unsettled.delete(promise));
        },
      };
      const tabs = [createTab(kind, run), createTab(kind, run)];
      for (const [index, name, key, ...rest] of [
        ...steps,
        [0, 'return'],
        [0, 'roundTrip'],
        [1, 'roundTrip'],
      ]) {
        await tabs[index][name](name === 'seed' && key === 'inbox' ? 'second' : key, ...rest);
        for (const tab of tabs) tab.look();
      }
      for (const tab of tabs) tab.end();
      await until(() => !unsettled.size);
      const workers = new BroadcastChannel(run.scope);
      workers.postMessage('close');
      workers.close();
      const hasCrashed = steps.some(([, name]) => name === 'crash');
      for (const code of ['closed', 'disconnected', hasCrashed && 'worker-failed']) run.codes.delete(code);
      expect([...leaks, ...run.codes]).toEqual([]);
    });
    await fc.assert(property, {
      ...seededRuns(25),
      examples: TOURS.map((tour) => [tour]),
      endOnFailure: true,
    });
    expect([...judged].sort()).toEqual([...PLACES, 'a draft', 'a seed', 'a slice'].sort());
  },
);
