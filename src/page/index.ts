export * from '../common/contract/exports.js';
export type { Metrics, Registration, Relay, RelayEvent, RelayOptions } from './api.js';
export { KRelay } from './default-relay.js';
