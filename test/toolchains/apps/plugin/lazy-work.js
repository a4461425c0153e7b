import { lazyText } from './lazy-both.js';

export const work = () => `Lazy work on: ${lazyText}`;
