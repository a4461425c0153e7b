export type { Model, ModelFamily, ModelHost, Readable } from './page/api.js';
export { connectModels } from './page/host/connect-models.js';
