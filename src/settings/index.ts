export type { Settings } from './api.js';
export { defineSettings } from './define-settings.js';
export { deleteSettings } from './delete-settings.js';
export { createMemorySettings } from './memory-settings.js';
export { openSettings } from './open-settings.js';
