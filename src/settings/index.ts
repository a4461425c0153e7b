export type { Settings } from './api.js';
export { createMemorySettings } from './memory-settings.js';
export { openSettings } from './open-settings.js';
