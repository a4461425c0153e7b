import { ENDPOINT_KINDS, withRig } from '../support/rig.js';
import { argumentCases } from './argument-cases.js';
import { bridgeCases } from './bridge-cases.js';
import { crossingCases, dispatcherCases } from './dispatcher-cases.js';
import { lockCases } from './lock-cases.js';

const over = (kind, cases, options) =>
  Object.entries(cases).map(([name, body]) => [`${kind}: ${name}`, () => withRig(kind, body, options)]);

/** The cases of the relay, by name. An endpoint has a part in what can cross and in connecting, but not in the queue. */
export const relaySuite = Object.fromEntries([
  ...over('test relay', { ...dispatcherCases, ...crossingCases, ...argumentCases }),
  ...over('Worker', dispatcherCases),
  ...ENDPOINT_KINDS.flatMap((kind) => [
    ...over(kind, { ...crossingCases, ...argumentCases }),
    ...over(kind, bridgeCases, { connected: false }),
  ]),
  ...over('SharedWorker', lockCases, { connected: false }),
]);
