// One thing beside a busy other, and ten times as many of a thing.
// Each of the 100 loops works for 0.1 ms between two checkpoints, and the busy store has one row changed every 16 ms.
// A crowd's time is that to make it, use it and end it. Its memory is the growth of both heaps while it is there.
import * as Comlink from 'comlink';
import { connectModels } from 'krelay/model';
import { useField } from 'krelay/react';
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { now } from './clock.js';
import { nextFrame } from './frames.js';
import { measureHeaps } from './heaps.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const start = (way) =>
  new Worker(new URL('./load-worker.js', import.meta.url), { type: 'module', name: way });
const connect = () => connectModels('bench', () => start('krelay'));

function takeOneMs() {
  for (const end = now() + 1; now() < end;);
}

/** Each starts its load, which lasts longer than the measurement. */
const LOADS = {
  progress: (jobs, way) => void jobs.report(10_000, way === 'comlink' ? Comlink.proxy(takeOneMs) : takeOneMs),
  loops: (jobs) => jobs.startLoops(100),
  async streams(jobs) {
    for (const { next } of await Promise.all(
      range(1000).map(async () => ({ next: (await jobs.items()).next })),
    )) {
      void (async () => {
        for (let n = 0; ; n++) if ((await next()).value !== n) throw new Error('An item was lost.');
      })();
    }
  },
  store: (jobs) => jobs.startEditing(30_000),
};

function TextField({ model }) {
  const [value] = useField(model, (state) => state.rows.length, model.call.nothing);
  return createElement('output', null, value);
}

async function openAll(instanceOf, count) {
  const models = range(count).map((key) => instanceOf(key));
  const leaves = models.map((model) => model.subscribe(() => {}));
  await Promise.all(models.map((model) => model.ready()));
  return {
    models,
    async end() {
      for (const leave of leaves) leave();
      while (models.at(-1).status.getState().status !== 'idle') await pause(0);
    },
  };
}

/** Each makes `count` things and uses them. It returns what ends them. */
const CROWDS = {
  async instances(app, count) {
    const { models, end } = await openAll(app.family('screen', undefined, { keepMs: 0 }), count);
    await Promise.all(range(count).map((key) => app.model('jobs').call.reload(key)));
    await Promise.all(models.map((model) => model.call.nothing()));
    return end;
  },
  fields(app, count) {
    const root = createRoot(document.createElement('div'));
    const model = app.model('jobs');
    flushSync(() => root.render(range(count).map((key) => createElement(TextField, { key, model }))));
    return () => root.unmount();
  },
  async calls(app, count) {
    const { call } = app.model('jobs');
    const outcomes = range(count).map(() => call.wait());
    while ((await call.countWaiting()) < count);
    return () => Promise.all([call.release(), ...outcomes]);
  },
  async streams(app, count) {
    const streams = await Promise.all(range(count).map(() => app.model('jobs').call.items()));
    for (let round = 0; round < 10; round++) await Promise.all(streams.map((stream) => stream.next()));
    return () => Promise.all(streams.map((stream) => stream.return()));
  },
  async followers(app, count) {
    const { end } = await openAll(app.family('follower', undefined, { keepMs: 0 }), count);
    for (let round = 0; round < 3; round++) await app.model('jobs').call.count();
    return end;
  },
};

export const loadTrials = {
  async callBeside({ way, load }) {
    const jobs = way === 'comlink' ? Comlink.wrap(start(way)) : connect().model('jobs').call;
    await jobs.nothing();
    await LOADS[load](jobs, way);
    const times = [];
    for (const end = now() + 3000; now() < end; await pause(5 + (times.length % 17))) {
      const startedAt = now();
      await jobs.nothing();
      times.push(now() - startedAt);
    }
    return { ms: times.sort((a, b) => a - b)[Math.floor(times.length * 0.95)] };
  },

  /** The longest of ten. */
  async cancel() {
    const jobs = connect().model('jobs').call;
    let ms = 0;
    for (const round of range(10)) {
      const controller = new AbortController();
      const ended = jobs.reportUntilAborted(takeOneMs, controller.signal).catch(() => {});
      await pause(250 + 11 * round);
      const abortedAt = now();
      controller.abort();
      await ended;
      ms = Math.max(ms, now() - abortedAt);
    }
    return { ms };
  },

  async crowd({ kind, count }) {
    const app = connect();
    await app.model('jobs').ready();
    await (
      await CROWDS[kind](app, 1000)
    )();
    await nextFrame();
    const before = await measureHeaps();
    const startedAt = now();
    const end = await CROWDS[kind](app, count);
    const madeMs = now() - startedAt;
    const bytes = (await measureHeaps()) - before;
    const endingAt = now();
    await end();
    return { ms: madeMs + now() - endingAt, bytes };
  },
};
