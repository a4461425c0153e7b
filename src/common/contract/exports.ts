// What both `krelay` and `krelay/worker` export.
export type { Contract, Implementation } from './contract.js';
export type { Connection, DebugInfo, Dispatcher, DispatchOptions, DropReason } from './dispatcher.js';
export { type ErrorCode, KRelayError } from '../errors/error.js';
export { defineClass } from '../arguments/classes.js';
export { defineFeature, type Feature } from './feature.js';
export { ActionPriority } from './priority.js';
export { transfer } from '../arguments/transfer.js';
