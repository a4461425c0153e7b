import type { SharedOptions } from '../src/common/dispatcher.js';
import { withScopes } from '../src/common/scopes.js';
import type { WorkerRelay } from './api.js';
import { createWorkerRelay } from './relay.js';

interface DefaultWorkerRelay extends WorkerRelay {
  /** The relay of that scope, made on first use. It pairs with the page's relay of the same scope. */
  create(scope: string, options?: SharedOptions): WorkerRelay;
}

/** The worker's relay of the default scope. */
export const KRelay: DefaultWorkerRelay = /* @__PURE__ */ withScopes<SharedOptions, WorkerRelay>(
  createWorkerRelay,
);
