// Large stores that change a little, and backlogs at their bounds.
// The progress loop pushes each row into the store. With no reports, its state still goes to the page. The flood is eight
// rounds from one call, each with 400 commands of 0.2 ms, 400 reports of 0.5 ms, and 50,000 new rows.
import { defineFeature, KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { now } from './clock.js';
import { watchFrames } from './frames.js';
import { measureHeaps } from './heaps.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const start = () => new Worker(new URL('./scale-worker.js', import.meta.url), { type: 'module' });
const connect = () => connectModels('bench', start);

function block(ms) {
  for (const end = now() + ms; now() < end;);
}

async function openList(library, length, app = connect()) {
  const list = app.family('list')({ library, length });
  list.subscribe(() => {});
  await list.ready();
  return list;
}

async function timeCancel(controllers, outcomes) {
  const abortedAt = now();
  for (const controller of controllers) controller.abort();
  await Promise.allSettled(outcomes);
  return { ms: now() - abortedAt };
}

export const scaleTrials = {
  async drag({ library }) {
    const list = await openList(library, 100_000);
    await pause(1000);
    const startedAt = now();
    let lastMove;
    for (const move of range(60)) {
      await pause(startedAt + (move * 1000) / 60 - now());
      lastMove = { at: now(), shown: list.call.edit(50_000 + move) };
    }
    await lastMove.shown;
    if (!list.getState().rows[50_059].done) throw new Error('The last move does not show.');
    return { ms: now() - lastMove.at };
  },

  async progressLoop({ library, count, rowMs, reports }) {
    const list = await openList(library, 0);
    const startedAt = now();
    await list.call.load(count, rowMs, reports ? () => {} : undefined, new AbortController().signal);
    if (list.getState().rows.length !== count) throw new Error('A row is missing.');
    return { ms: now() - startedAt };
  },

  async adapter({ library }) {
    const { call, ready } = connect().model('jobs');
    await ready();
    const empty = await measureHeaps();
    const aloneMs = await call.prepare(library, 100_000);
    const alone = await measureHeaps();
    const ms = await call.followPrepared();
    return { aloneMs, ms, aloneMb: (alone - empty) / 1e6, mb: ((await measureHeaps()) - alone) / 1e6 };
  },

  /** The longest of five, as it matters where in the allowance the reports turn slow. */
  async cancelTurningSlow() {
    const { call } = connect().model('jobs');
    let ms = 0;
    for (const round of range(5)) {
      const controller = new AbortController();
      let onSlow;
      const isSlow = new Promise((resolve) => (onSlow = resolve));
      const onProgress = (n) => void (n >= 100_000 + 40 * round && [onSlow(), block(0.5)]);
      const outcome = call.report(onProgress, controller.signal);
      await isSlow;
      ms = Math.max(ms, (await timeCancel([controller], [outcome])).ms);
    }
    return { ms };
  },

  async cancelHundred() {
    const { call } = connect().model('jobs');
    const controllers = range(100).map(() => new AbortController());
    const outcomes = controllers.map(({ signal }) => call.report(() => block(1), signal));
    await pause(1500);
    return timeCancel(controllers, outcomes);
  },

  /** The most of three, for the same reason. */
  async largeReports() {
    const { call } = connect().model('jobs');
    let most = 0;
    for (const blockedAt of [2000, 2055, 2110]) {
      const controller = new AbortController();
      function onProgress(n) {
        most = Math.max(most, n - blockedAt);
        if (n !== blockedAt) return;
        block(4000);
        controller.abort();
      }
      await Promise.allSettled([call.report(onProgress, controller.signal, 100_000)]);
    }
    return { mb: most / 10 };
  },

  async allInFlood() {
    const jobs = connect().model('jobs');
    await jobs.ready();
    KRelay.register(defineFeature('log'), { line: () => block(0.2) }, { owner: document.body });
    const stopWatching = await watchFrames();
    await jobs.call.flood(() => block(0.5));
    await KRelay.flush();
    return { ms: await stopWatching() };
  },
};
