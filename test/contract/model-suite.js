import { MODEL_KINDS, withModelRig } from '../support/model-rig.js';
import { callCases } from './model-call-cases.js';
import { checkpointCases } from './model-checkpoint-cases.js';
import { familyCases } from './model-family-cases.js';
import { fenceCases, fenceTabCases } from './model-fence-cases.js';
import { awayFunctionCases, blockedFunctionCases, functionCases } from './model-function-cases.js';
import { casesOfKind, lifeCases, threadCases } from './model-life-cases.js';
import { closingCases, loadCases } from './model-load-cases.js';
import { mirrorCases, slowPageCases } from './model-mirror-cases.js';
import { readAheadCases } from './model-read-ahead-cases.js';
import { awayCases, reloadCases, tabCases } from './model-reload-cases.js';
import { screenCases } from './model-screen-cases.js';
import { blockingCases, stateCases } from './model-state-cases.js';
import {
  awayStreamCases,
  blockedStreamCases,
  streamCases,
  unreadableStepCases,
} from './model-stream-cases.js';
import { streamComparisons } from './model-stream-comparison.js';
import { valueCases } from './model-value-cases.js';

const casesOf = (kind) => ({
  ...lifeCases,
  ...(kind !== 'serveModels' && { ...threadCases, ...blockingCases, ...slowPageCases, ...closingCases }),
  ...casesOfKind[kind],
  ...callCases,
  ...valueCases,
  ...stateCases,
  ...mirrorCases,
  ...familyCases,
  ...screenCases,
  ...reloadCases,
  ...fenceCases,
  ...functionCases,
  ...streamCases,
  ...readAheadCases,
  ...streamComparisons,
  ...checkpointCases,
  ...loadCases,
  ...(kind !== 'serveModels' && { ...blockedFunctionCases, ...blockedStreamCases }),
  ...(kind !== 'Worker' && { ...awayCases, ...awayFunctionCases, ...awayStreamCases }),
  ...(kind === 'SharedWorker' && { ...tabCases, ...fenceTabCases, ...unreadableStepCases }),
});

/** Every case of `krelay/model` over every kind of endpoint, by name. `serveModels` gets all that need no thread. */
export const modelSuite = Object.fromEntries(
  MODEL_KINDS.flatMap((kind) =>
    Object.entries(casesOf(kind)).map(([name, body]) => [
      `models, ${kind}: ${name}`,
      () => withModelRig(kind, body),
    ]),
  ),
);
