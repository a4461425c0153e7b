import type { SharedOptions } from '../src/common/contract/dispatcher.js';
import { withScopes } from '../src/common/contract/scopes.js';
import type { WorkerRelay } from './api.js';
import { listenForEarlyPages } from './connection/early-pages.js';
import { EarlyTabs } from './connection/early-tabs.js';
import { createWorkerRelay } from './relay.js';

interface DefaultWorkerRelay extends WorkerRelay {
  /** The relay of that scope, made on first use. It pairs with the page's relay of the same scope. */
  create(scope: string, options?: SharedOptions): WorkerRelay;
}

function createDefaultRelay(): DefaultWorkerRelay {
  const earlyPages = listenForEarlyPages();
  const earlyTabs = new EarlyTabs();
  earlyTabs.listen();
  return withScopes<SharedOptions, WorkerRelay>((scope) => createWorkerRelay(scope, earlyPages, earlyTabs));
}

/** The worker's relay of the default scope. */
export const KRelay: DefaultWorkerRelay = /* @__PURE__ */ createDefaultRelay();
