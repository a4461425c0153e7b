import { exposeModels, family } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';

const store = createStore(() => ({ count: 41 }));
const events = [];
exposeModels({
  counter: { store, add: () => store.setState(({ count }) => ({ count: count + 1 })), events: () => events },
  note: family((id, { signal }) => {
    events.push(`open ${id}`);
    signal.addEventListener('abort', () => events.push(`end ${id}`));
    return { store: createStore(() => ({ text: `Note ${id}` })) };
  }),
  issue: family((id, { seed }) => ({
    store: createStore(() => ({ title: `Worker ${id} got ${seed.title}` })),
  })),
});
