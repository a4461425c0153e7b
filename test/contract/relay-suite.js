import { ENDPOINT_KINDS, withRig } from '../support/rig.js';
import { argumentCases } from './argument-cases.js';
import { bridgeCases } from './bridge-cases.js';
import { dispatcherCases } from './dispatcher-cases.js';
import { lockCases } from './lock-cases.js';

const over = (kind, cases, options) =>
  Object.entries(cases).map(([name, body]) => [`${kind}: ${name}`, () => withRig(kind, body, options)]);

/** Every case over every kind of endpoint, by name. */
export const relaySuite = Object.fromEntries([
  ...over('test relay', { ...dispatcherCases, ...argumentCases }),
  ...ENDPOINT_KINDS.flatMap((kind) => [
    ...over(kind, { ...dispatcherCases, ...argumentCases }),
    ...over(kind, bridgeCases, { connected: false }),
  ]),
  ...over('SharedWorker', lockCases, { connected: false }),
]);
