// The cost of each of `count` things on the page. The total work is the same at every size.
import { KRelay } from 'krelay';
import { now } from './clock.js';

const TOTAL = 50_000;
const range = (length) => Array.from({ length }, (_, n) => n);
const newRelay = () => KRelay.create(String(Math.random()), { frameBudgetMs: 1000 });

/** `round` does `count` things, and returns the milliseconds that they took. The first half only warms up. */
async function costOfEach(count, round) {
  let ms = 0;
  for (let done = -TOTAL; done < TOTAL; done += count) {
    const spent = await round();
    if (done >= 0) ms += spent;
  }
  return { microseconds: (ms * 1000) / TOTAL };
}

export const growthTrials = {
  registrations: ({ count }) =>
    costOfEach(count, async () => {
      const relay = newRelay();
      const startedAt = now();
      const rows = range(count).map(() => relay.register({ name: 'row' }, {}));
      for (const row of rows) row.dispose();
      const ms = now() - startedAt;
      await new Promise((resolve) => setTimeout(resolve));
      return ms;
    }),

  waitingFeatures: ({ count }) =>
    costOfEach(count, async () => {
      const relay = newRelay();
      const features = range(count).map((n) => ({ name: `feature ${n}` }));
      const ranAt = [];
      const impl = { show: (n) => (ranAt[n === 0 ? 0 : 1] = n === 0 || n === count - 1 ? now() : 0) };
      // The relay holds it weakly.
      globalThis.impl = impl;
      const startedAt = now();
      features.forEach((feature, n) => relay.dispatch(feature, (it) => it.show(n)));
      for (const feature of features) relay.register(feature, impl);
      const ms = now() - startedAt;
      await relay.flush();
      if (relay.getMetrics().delivered !== count) throw new Error('Commands went missing.');
      relay.reset();
      // The wait for the frame is left out.
      return ms + ranAt[1] - ranAt[0];
    }),

  detachedRows({ count }) {
    const relay = newRelay();
    const Row = { name: 'row' };
    let shown = 0;
    relay.register(Row, { show: () => shown++ }, { owner: document });
    globalThis.rows = range(count).map(() => document.createElement('p'));
    for (const owner of globalThis.rows) relay.register(Row, {}, { owner });
    return costOfEach(10_000, () => {
      const [startedAt, before] = [now(), shown];
      for (let n = 0; n < 10_000; n++) relay.proxy(Row).show();
      if (shown !== before + 10_000) throw new Error('Commands went missing.');
      return now() - startedAt;
    });
  },
};
