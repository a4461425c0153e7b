import { ActionPriority, transfer } from 'krelay';
import * as features from './features.js';
import * as waiting from './waiting.js';

/** What a test's other half gets: a relay, and `state` and `errors` that last from one call to the next. */
export function puppetContext(relay, extras) {
  const errors = [];
  relay.configure({ onError: (error) => errors.push(error) });
  return {
    relay,
    errors,
    state: {},
    drops: [],
    ActionPriority,
    transfer,
    ...features,
    ...waiting,
    ...extras,
  };
}
