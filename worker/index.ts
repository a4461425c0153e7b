export * from '../src/common/contract/exports.js';
export type { WorkerRelay } from './api.js';
export { KRelay } from './default-relay.js';
