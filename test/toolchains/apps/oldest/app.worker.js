import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';

const state = { mark: '!', size: 'large' };
exposeModels({ greeter: { store: { getState: () => state, subscribe: () => () => {} } } });
for (const name of ['react', 'vue', 'svelte']) KRelay.proxy({ name }).show(`Hello, ${name}`);
