import { exposeModels } from 'krelay/model/worker';
import './polyfill.js';
import { createStore } from 'zustand/vanilla';
import { describe } from './both.js';
import { version } from './only-worker.js';

const id = crypto.randomUUID();
// It shows whether this worker is still alive.
navigator.locks.request(`alive ${id}`, () => new Promise(() => {}));
await Promise.resolve();

exposeModels({ main: { store: createStore(() => ({ text: `${describe()} ${version}` })), id: () => id } });
