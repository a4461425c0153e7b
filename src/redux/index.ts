export { mirrorSlice } from './page/mirror-slice.js';
export { serveSlice } from './worker/serve-slice.js';
