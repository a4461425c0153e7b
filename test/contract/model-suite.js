import { withModelRig } from '../support/model-rig.js';
import { ENDPOINT_KINDS } from '../support/rig.js';
import { callCases } from './model-call-cases.js';
import { familyCases } from './model-family-cases.js';
import { casesOfKind, lifeCases } from './model-life-cases.js';
import { mirrorCases } from './model-mirror-cases.js';
import { stateCases } from './model-state-cases.js';

/** Every case of `krelay/model` over every kind of endpoint, by name. */
export const modelSuite = Object.fromEntries(
  ENDPOINT_KINDS.flatMap((kind) =>
    Object.entries({
      ...lifeCases,
      ...casesOfKind[kind],
      ...callCases,
      ...stateCases,
      ...mirrorCases,
      ...familyCases,
    }).map(([name, body]) => [`models, ${kind}: ${name}`, () => withModelRig(kind, body)]),
  ),
);
