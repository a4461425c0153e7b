// Users are numbered, and each reset begins the next. All that a view-model makes or is sent bears its user's number.
import fc from 'fast-check';
import { connectModels } from 'krelay/model';
import { exposeModels, family } from 'krelay/model/worker';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Field } from '../../src/binding/field.ts';
import { createWorkerRelay } from '../../worker/relay.ts';
import { Toast } from '../support/features.js';
import { createStore } from '../support/lab-model.js';
import { manualChannel, manualRelay } from '../support/manual-relay.js';
import { seededRuns } from '../support/seed.js';
import { range } from '../support/waiting.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** `judge(what, mark, user)` notes that something with this mark has met this user. */
function createWorker(judge) {
  const worker = { user: 0, gates: [], relay: createWorkerRelay('default') };
  const wait = () => new Promise((go) => worker.gates.push(go));
  worker.screen = family(async (key, { seed, relay }) => {
    const { user } = worker;
    if (seed) judge('a seed', seed.user, user);
    if (key === 'slow') await wait();
    const store = createStore({ user, typed: user });
    return {
      store,
      async save(mark, isSlow, tell) {
        judge('a call', mark, user);
        for (let round = 0; round < 2; round++) {
          if (isSlow) await wait();
          store.set({ round });
          relay.proxy(Toast).show(user);
          judge('an answer', await tell(user).catch(() => user), user);
        }
      },
      async type(mark) {
        judge('a field', mark, user);
        await wait();
      },
      async *mail(mark) {
        judge('a call', mark, user);
        for (let n = 0; ; n++) yield n === 2 ? await wait().then(() => user) : user;
      },
      signOut: () => worker.reset(),
    };
  });
  worker.reset = () => void (worker.user++, worker.screen.reset());
  return worker;
}

/** A tab's `user` is the last one whose reset it has been told of. */
function createTab(name, worker, judge) {
  const tab = { ...manualRelay(), channel: manualChannel(), user: 0, seeds: [], streams: [], ends: [] };
  const { page, worker: endpoint } = tab.channel;
  const [{ postMessage }, { receive }] = [endpoint, page];
  endpoint.postMessage = (message, transfers) => postMessage({ ...message, user: worker.user }, transfers);
  page.receive = ({ user, ...envelope }) => {
    const { kind } = envelope.message.body ?? {};
    const isHeard = { exposed: 'starting', outdated: 'ready' }[kind] === tab.host.getState().status;
    if (isHeard) tab.user = user;
    receive(envelope);
  };
  tab.connection = exposeModels({ screen: worker.screen }, { relay: worker.relay, endpoint });
  tab.host = connectModels(name, () => page, { relay: tab.relay });
  tab.screenOf = tab.host.family('screen', { typed: -1 }, { keepMs: 100 });
  tab.show = (what, mark) => mark >= 0 && judge(what, mark, tab.user);
  tab.field = new Field();
  const model = tab.screenOf('quick');
  tab.binding = { model, select: ({ typed }) => typed, send: model.call.type, coalesce: true };
  tab.ends.push(tab.field.subscribe(model, () => {}));
  tab.host.start();
  return tab;
}

function actionsOf(worker, tab, track) {
  const tell = (mark) => (tab.show('a function', mark), tab.user);
  return {
    call: (key, isSlow) => track(tab.screenOf(key).call.save(tab.user, isSlow, tell)),
    signOut: (key) => track(tab.screenOf(key).call.signOut()),
    type: () => track(tab.field.set(tab.binding, tab.user)),
    stream: (key) =>
      track(
        tab
          .screenOf(key)
          .call.mail(tab.user)
          .then((stream) => tab.streams.push(stream)),
      ),
    read() {
      for (const stream of tab.streams) track(stream.next().then(({ value }) => tab.show('an item', value)));
    },
    async readFar(_, isWanted) {
      const stream = tab.streams.at(-1);
      if (!stream || !isWanted || stream.isFar) return;
      stream.isFar = true;
      // A batch of reads is much quicker than one by one.
      track(Promise.allSettled(range(1002).map(() => stream.next())));
      await tab.channel.drain();
    },
    seed(key, isCached) {
      if (!isCached || !tab.seeds.length) tab.seeds.push({ user: tab.user });
      tab.screenOf(key, { seed: tab.seeds.at(-1) });
    },
    subscribe: (key) => tab.ends.push(tab.screenOf(key).subscribe(() => {})),
    unsubscribe: () => tab.ends.length > 1 && tab.ends.pop()(),
    mountToaster: () =>
      (tab.toaster ??= tab.relay.register(Toast, { show: (mark) => tab.show('a command', mark) })),
    frame: () => tab.clock.runFrame(),
    restart: () => [tab.host.close(), tab.host.start()],
    reload: (key, isForAll) => worker.screen.reload(isForAll ? undefined : key),
    reset: worker.reset,
    toPage: () => tab.channel.page.step(),
    toWorker: () => tab.channel.worker.step(),
    drain: tab.channel.drain,
    finishSlow: () => worker.gates.splice(0).forEach((go) => go()),
    wait: () => vi.advanceTimersByTime(200),
  };
}

const KEYS = ['quick', 'slow', 'other'];
const ACTIONS = [
  ...[
    'call',
    'call',
    'type',
    'type',
    'stream',
    'read',
    'read',
    'readFar',
    'seed',
    'subscribe',
    'unsubscribe',
  ],
  ...['mountToaster', 'frame', 'frame', 'restart', 'reload', 'reset', 'reset', 'signOut', 'wait'],
  ...['toPage', 'toPage', 'toWorker', 'drain', 'drain', 'drain', 'finishSlow', 'finishSlow'],
];

/** After a reset, it brings about each kind of meeting, which a few random programs may not. */
const TOUR = [
  ...['reset', 'drain', 'mountToaster', 'subscribe', 'call', 'type', 'stream'],
  ...['drain', 'read', 'drain', 'frame', 'restart', 'drain'],
].map((name) => [0, name, 'other', false]);

test('nothing of an earlier user runs on a later view-model, or shows once the page has acted on the reset', async () => {
  const judged = new Set();
  const step = fc.tuple(
    fc.constantFrom(0, 0, 0, 1),
    fc.constantFrom(...ACTIONS),
    fc.constantFrom(...KEYS),
    fc.boolean(),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 70, size: 'max' }), async (steps) => {
    const leaks = [];
    const judge = (what, mark, user) => {
      if (user > 0) judged.add(what);
      if (mark < user) leaks.push(`${what} of user ${mark} has met user ${user}`);
    };
    const unsettled = new Set();
    const codes = new Set();
    const track = (promise) => {
      unsettled.add(promise);
      void promise.catch(({ code }) => codes.add(code)).then(() => unsettled.delete(promise));
    };
    const worker = createWorker(judge);
    const tabs = ['first', 'second'].map((name) => createTab(name, worker, judge));
    const actions = tabs.map((tab) => actionsOf(worker, tab, track));
    async function act(index, name, key, flag) {
      await actions[index][name](key, flag);
      for (const tab of tabs) {
        for (const each of KEYS) tab.show('a state', tab.screenOf(each).getState().user);
        tab.show('a draft', tab.field.typed(tab.binding)?.value);
      }
    }

    for (const index of [0, 1]) await act(index, 'drain');
    for (const each of steps) await act(...each);
    for (let round = 0; round < 8; round++) {
      for (const name of ['drain', 'finishSlow', 'mountToaster', 'frame'])
        for (const index of [0, 1]) await act(index, name);
    }
    codes.delete('closed');
    const errors = tabs.flatMap((tab) => tab.errors);
    expect({ leaks, codes: [...codes], errors, unsettled: unsettled.size }).toEqual({
      leaks: [],
      codes: [],
      errors: [],
      unsettled: 0,
    });
    for (const { host } of tabs) host.close();
    for (const { connection } of tabs) connection.close();
  });
  await fc.assert(property, { ...seededRuns(400), examples: [[TOUR]] });
  expect([...judged].sort()).toEqual([
    'a call',
    'a command',
    'a draft',
    'a field',
    'a function',
    'a seed',
    'a state',
    'an answer',
    'an item',
  ]);
});
