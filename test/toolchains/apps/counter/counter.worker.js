import { exposeModels } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';

const store = createStore(() => ({ count: 41 }));
exposeModels({ counter: { store, add: () => store.setState(({ count }) => ({ count: count + 1 })) } });
