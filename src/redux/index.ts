export { mirrorSlice } from './mirror-slice.js';
