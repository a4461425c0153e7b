import { withScopes } from '../common/contract/scopes.js';
import { KRelayError } from '../common/errors/error.js';
import type { Relay, RelayOptions } from './api.js';
import { browserClock } from './browser-clock.js';
import { warnOfOtherCopies } from './diagnostics/other-copies.js';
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
  const { relay } = createRelay(scope, browserClock, () => warnOfOtherCopies(scope));
  if (!('WorkerGlobalScope' in globalThis)) return relay;
  const methods = Object.keys(relay).filter((name) => name !== 'scope');
  return Object.assign(relay, Object.fromEntries(methods.map((name) => [name, refuse])));
}

/** The page's relay of the default scope. */
export const KRelay: DefaultRelay = /* @__PURE__ */ withScopes<RelayOptions, Relay>(relayForThisThread);
