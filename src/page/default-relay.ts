import { KRelayError } from '../common/error.js';
import { withScopes } from '../common/scopes.js';
import type { Relay, RelayOptions } from './api.js';
import { browserHost } from './browser-host.js';
import { createRelay } from './relay.js';

interface DefaultRelay extends Relay {
  /** The relay of that scope, made on first use. It shares nothing with other scopes. */
  create(scope: string, options?: RelayOptions): Relay;
}

function refuse(): never {
  throw new KRelayError(
    'wrong-thread',
    "This is the page's relay. In a worker, import KRelay from 'krelay/worker'.",
  );
}

/** A worker may import this entry for `defineFeature`, so it is the calls that fail there, not the import. */
function relayForThisThread(scope: string): Relay {
  const { relay } = createRelay(scope, browserHost);
  if ('WorkerGlobalScope' in globalThis)
    for (const name in relay) Object.assign(relay, { [name]: refuse }, { scope });
  return relay;
}

/** The page's relay of the default scope. */
export const KRelay: DefaultRelay = /* @__PURE__ */ withScopes<RelayOptions, Relay>(relayForThisThread);
