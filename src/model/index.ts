export type { Model, ModelHost, Readable } from './api.js';
export { connectModels } from './connect-models.js';
