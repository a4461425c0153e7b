import { exposeModels, family } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';

const store = createStore(() => ({ count: 41 }));
exposeModels({
  counter: { store, add: () => store.setState(({ count }) => ({ count: count + 1 })) },
  issue: family((id, { seed }) => ({
    store: createStore(() => ({ title: `Worker ${id} got ${seed.title}` })),
  })),
});
