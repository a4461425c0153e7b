import { exposeModels } from 'krelay/model/worker';
import './polyfill.js';
import { createStore } from 'zustand/vanilla';
import { describe } from './both.js';

const id = crypto.randomUUID();

exposeModels({ main: { store: createStore(() => ({ text: `Second: ${describe()}` })), id: () => id } });
