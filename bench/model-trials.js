// A view-model behind `krelay/model`, and behind plain Comlink with methods that return the whole state.
// The slow page has a subscriber that blocks for 60 ms. Its lag runs from the worker's last change to the end of that render.
import * as Comlink from 'comlink';
import { defineFeature, KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { Order } from './classes.js';
import { now } from './clock.js';
import { nextFrame, watchFrames, watchTasks } from './frames.js';
import { measureHeaps } from './heaps.js';

const start = (way, shape = 'array') =>
  new Worker(new URL('./model-worker.js', import.meta.url), { type: 'module', name: `${way} ${shape}` });
const listOf = (rows) => (rows instanceof Map ? [...rows.values()] : Object.values(rows));

/** Each gives `call(method, argument)`, which resolves with the page's state after that call. */
const CLIENTS = {
  krelay(worker) {
    const table = connectModels('bench', () => worker).model('table');
    return (method, argument) => table.call[method](argument).then(table.getState);
  },
  comlink(worker) {
    const remote = Comlink.wrap(worker);
    const methods = {};
    return (method, argument) => (methods[method] ??= remote[method])(argument);
  },
};

const areAllNew = (before, after) => after.length === before.length && after[0].id > before.at(-1).id;

/** Whether a change has arrived, given the rows before and after it. */
const HAS_ARRIVED = {
  edit: (before, after) => after.some((row, index) => row.edits > before[index].edits),
  removeFirst: (before, after) => after[0].id === before[1].id,
  refetch: (before, after) => after.length === before.length + 1,
  replace: areAllNew,
  taggedRows: areAllNew,
  classRows: (before, after) => areAllNew(before, after) && after.every((row) => row instanceof Order),
  apiRows: areAllNew,
  nextPage: areAllNew,
  chart: (before, after) => after.length === 20_000 && after.every(([, y], x) => y !== before[x][1]),
  showAll: (before, after) => after.length === 10 * before.length,
  sort: (before, after) => after.some((row, index) => row.id !== before[index].id),
};

/** The size as JSON of what the worker posts during `action`. JSON would leave out the entries of a map. */
async function bytesDuring(worker, action) {
  let bytes = 0;
  const withMaps = (_, value) => (value instanceof Map ? [...value] : value);
  worker.addEventListener('message', ({ data }) => (bytes += JSON.stringify(data, withMaps).length));
  await action();
  await new Promise((resolve) => setTimeout(resolve));
  return bytes;
}

export const modelTrials = {
  async model({ way, shape, method, rows = 0, count }) {
    const worker = start(way, shape);
    const call = CLIENTS[way](worker);
    await call('make', rows);
    let state = await call('showAll');
    const prepare = async () => method === 'showAll' && (state = await call('showTenth'));

    async function time(from) {
      let total = 0;
      for (let n = from; n < from + count; n++) {
        await prepare();
        const startedAt = now();
        state = await call(method, n);
        total += now() - startedAt;
      }
      return total / count;
    }
    // The first half only warms up.
    await time(0);
    const ms = await time(count);

    await prepare();
    const before = listOf(state?.rows ?? []);
    const bytes = await bytesDuring(worker, async () => (state = await call(method, 2 * count)));
    const after = listOf(state?.rows ?? []);
    if (HAS_ARRIVED[method]?.(before, after) === false) throw new Error(`${method} did not arrive.`);
    worker.terminate();
    const known = new Set(before);
    return { ms, bytes, newRows: method === 'refetch' ? after.filter((row) => !known.has(row)).length : 0 };
  },

  async firstState({ way, shape, rows }) {
    const call = CLIENTS[way](start(way, shape));
    await call('make', rows);
    const stopWatching = await watchFrames();
    const startedAt = now();
    const state = await call('showAll');
    const ms = now() - startedAt;
    const worstGapMs = await stopWatching();
    if (listOf(state.rows).length !== rows) throw new Error('The state did not arrive whole.');
    return { worstGapMs, ms };
  },

  /** The median of five calls, after two more. */
  async longestTask({ way, shape, method, rows = 0 }) {
    const call = CLIENTS[way](start(way, shape));
    await call('make', rows);
    await call('showAll');
    const longest = [];
    for (let n = 0; n < 7; n++) {
      const stopWatching = watchTasks();
      await call(method, n);
      longest.push(await stopWatching());
    }
    return { ms: longest.slice(2).sort((a, b) => a - b)[2] };
  },

  async slowPage({ rows }) {
    const table = connectModels('bench', () => start('krelay')).model('table');
    await table.call.make(rows);
    const shown = new Promise((resolve) =>
      table.subscribe(() => {
        const { endedAt } = table.getState();
        for (const end = now() + 60; now() < end;);
        if (endedAt) resolve(Date.now() - endedAt);
      }),
    );
    await table.call.stream();
    return { ms: await shown };
  },

  /** How much both heaps grow, for each instance that has opened and ended. */
  async instanceHeap({ count }) {
    const screenOf = connectModels('bench', () => start('krelay')).family('screen', undefined, { keepMs: 0 });
    let lastKey = 0;
    async function heapsAfter(instances) {
      for (let done = 0; done < instances; done += 100) {
        await Promise.all(Array.from({ length: 100 }, () => screenOf(++lastKey).call.nothing()));
      }
      const last = screenOf(lastKey);
      while (last.status.getState().status !== 'idle') await nextFrame();
      return measureHeaps();
    }
    const before = await heapsAfter(2000);
    return { bytes: ((await heapsAfter(count)) - before) / count };
  },

  async reset({ way }) {
    const app = connectModels('bench', () => start('krelay'));
    const table = app.model('table');
    table.subscribe(() => {});
    async function changeUser(count) {
      const startedAt = now();
      for (let n = 0; n < count; n++) {
        if (way === 'reset') app.reset();
        else [app.close, app.start].forEach((step) => step());
        await table.ready();
      }
      return (now() - startedAt) / count;
    }
    await changeUser(20);
    const before = await measureHeaps();
    const ms = await changeUser(100);
    return { ms, bytes: ((await measureHeaps()) - before) / 100 };
  },

  async instances({ open }) {
    const screenOf = connectModels('bench', () => start('krelay')).family('screen');
    const screens = Array.from({ length: open }, (_, id) => screenOf(id));
    for (const screen of screens) screen.subscribe(() => {});
    await Promise.all(screens.map((screen) => screen.ready()));
    let pings = 0;
    KRelay.register(defineFeature('ping'), { ping: () => pings++ }, { owner: document.body });

    async function measure() {
      const startedAt = now();
      for (let n = 0; n < 2000; n++) await screens[0].call.nothing();
      const calledAt = now();
      for (let n = 0; n < 100; n++) await screens[0].call.ping(100);
      await KRelay.flush();
      return { callMs: (calledAt - startedAt) / 2000, commandMs: (now() - calledAt) / 10_000 };
    }
    await measure();
    const figures = await measure();
    if (pings !== 20_000) throw new Error('A command did not arrive.');
    return figures;
  },
};
