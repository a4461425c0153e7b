import { exposeModels, family } from 'krelay/model/worker';
import './polyfill.js';
import { createStore } from 'zustand/vanilla';
import { describe } from './both.js';
import { version } from './only-worker.js';

const greeting = await Promise.resolve('Hello');

exposeModels({
  tools: {
    describe: () => `${greeting}: ${describe()}`,
    work: async () => (await import('./lazy-work.js')).work(),
    failLazily: () => import('./lazy-failure.js'),
    fail() {
      throw new Error('Thrown in the worker');
    },
  },
  note: family((_, { seed }) => {
    const words = seed?.words ?? 'empty';
    const store = createStore(() => ({ words, text: `${words}, ${version}` }));
    return { store, write: (words) => store.setState({ words, text: `${words}, ${version}` }) };
  }),
});
