// Progress and streams, beside Comlink's proxies. Each trial checks that everything arrived, in order.
import * as Comlink from 'comlink';
import { connectModels } from 'krelay/model';
import { now } from './clock.js';
import { watchFrames } from './frames.js';
import { measureHeaps } from './heaps.js';

const WARM_UP = 5000;

function connect(way) {
  const worker = new Worker(new URL('./long-work-worker.js', import.meta.url), { type: 'module', name: way });
  return way === 'comlink' ? Comlink.wrap(worker) : connectModels('bench', () => worker).model('jobs').call;
}

function check(n, expected) {
  if (n !== expected) throw new Error(`Number ${n} came in place of ${expected}.`);
}

async function readAll(stream, count) {
  const { next } = await stream;
  for (let n = 0; n < count; n++) check((await next()).value, n);
  check((await next()).done, true);
}

const WORK = {
  progress: (jobs, way, count) =>
    new Promise((resolve, reject) => {
      let next = 0;
      const onProgress = (n) => {
        check(n, next++);
        if (next === count) resolve();
      };
      jobs.report(count, way === 'comlink' ? Comlink.proxy(onProgress) : onProgress).catch(reject);
    }),

  items: (jobs, _way, count) => readAll(jobs.items(count), count),

  async arrays(jobs, _way, count) {
    let next = 0;
    for await (const items of await jobs.arrays(count)) for (const n of items) check(n, next++);
    check(next, count);
  },
};

export const longWorkTrials = {
  async longWork({ way, kind, count }) {
    const jobs = connect(way);
    await WORK[kind](jobs, way, WARM_UP);
    const stopWatching = await watchFrames();
    const startedAt = now();
    await WORK[kind](jobs, way, count);
    return { microseconds: ((now() - startedAt) * 1000) / count, worstGapMs: await stopWatching() };
  },

  /** How much both heaps grow between a tenth of an endless stream and all of it, for a reader that keeps pausing. */
  async slowReader({ count }) {
    const sizes = [];
    for await (const n of await connect('krelay').items(Infinity)) {
      if (n % 1000 === 0) await new Promise((resolve) => setTimeout(resolve));
      if (n === count / 10 || n === count) sizes.push(await measureHeaps());
      if (n === count) break;
    }
    return { bytes: sizes[1] - sizes[0] };
  },

  async checkpoints({ count }) {
    const [jobs, { signal }] = [connect('krelay'), new AbortController()];
    await jobs.checkpoints(count, signal);
    return { microseconds: await jobs.checkpoints(count, signal) };
  },
};
