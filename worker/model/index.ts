export { exposeModels } from './expose-models.js';
