// Each line of the manual's table of stores, beside the same store with no mirror.
import { defineFeature, KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { now } from './clock.js';

const start = () => new Worker(new URL('./store-worker.js', import.meta.url), { type: 'module' });

export const storeTrials = {
  /** The time from a call that makes `count` single changes until the command after them has run. */
  async store({ library, change, count }) {
    const host = connectModels('bench', start);
    async function time(isMirrored) {
      const list = host.family('list')({ library, change, isMirrored });
      await list.ready();
      const startedAt = now();
      const rows = await new Promise((resolve) => {
        const done = () => resolve(list.getState()?.rows);
        KRelay.register(defineFeature('done'), { done }, { owner: document.body });
        void list.call.run(count);
      });
      const ms = now() - startedAt;
      const arrived = change === 'add' ? rows?.length : rows?.filter(({ done }) => done).length;
      if (isMirrored && arrived !== (change === 'add' ? count : Math.min(count, 2000))) {
        throw new Error('The command came ahead of its state.');
      }
      return ms;
    }
    const ms = await time(true);
    return { ms, aloneMs: await time(false) };
  },
};
