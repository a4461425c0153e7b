import { lazyText } from './lazy-both.js';

postMessage(`Plain: ${lazyText.length}`);
