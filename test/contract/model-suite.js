import { MODEL_KINDS, withModelRig } from '../support/model-rig.js';
import { callCases } from './model-call-cases.js';
import { checkpointCases } from './model-checkpoint-cases.js';
import { classCases, oneSidedClassCases } from './model-class-cases.js';
import { frozenCases } from './model-frozen-cases.js';
import { familyCases } from './model-family-cases.js';
import {
  awayFunctionCases,
  blockedFunctionCases,
  crossingFunctionCases,
  functionCases,
} from './model-function-cases.js';
import { casesOfKind, lifeCases, portCases, threadCases } from './model-life-cases.js';
import { closingCases, loadCases } from './model-load-cases.js';
import { mirrorCases, slowPageCases } from './model-mirror-cases.js';
import { awayCases, reloadCases, tabCases } from './model-reload-cases.js';
import { resetCases, resetCasesOfKind } from './model-reset-cases.js';
import { screenCases } from './model-screen-cases.js';
import { blockingCases, stateCases } from './model-state-cases.js';
import {
  awayStreamCases,
  blockedStreamCases,
  crossingStreamCases,
  streamCases,
  unreadableStepCases,
} from './model-stream-cases.js';
import { streamComparisons } from './model-stream-comparison.js';
import { valueCases } from './model-value-cases.js';
import { settingsFirstCases } from './settings-first-cases.js';

/** What an endpoint has a part in: how a host starts and ends, what can cross, and what arrives from a blocked worker. */
const endpointCases = (kind) => ({
  ...lifeCases,
  ...casesOfKind[kind],
  ...resetCases,
  ...resetCasesOfKind[kind],
  ...settingsFirstCases(kind),
  ...callCases,
  ...valueCases,
  ...crossingFunctionCases,
  ...crossingStreamCases,
  ...(kind !== 'serveModels' && { ...threadCases, ...closingCases }),
  ...(kind !== 'serveModels' && { ...blockingCases, ...slowPageCases }),
  ...(kind !== 'serveModels' && { ...blockedFunctionCases, ...blockedStreamCases }),
  ...(kind !== 'Worker' && { ...awayCases, ...awayFunctionCases, ...awayStreamCases }),
  ...(['MessagePort', 'SharedWorker'].includes(kind) && portCases),
  ...(kind === 'SharedWorker' && { ...tabCases, ...unreadableStepCases }),
});

/** What the two ends do with each other's messages, whatever carries them. */
const protocolCases = {
  ...stateCases,
  ...mirrorCases,
  ...classCases,
  ...frozenCases,
  ...familyCases,
  ...screenCases,
  ...reloadCases,
  ...functionCases,
  ...streamCases,
  ...streamComparisons,
  ...checkpointCases,
  ...loadCases,
};

const over = (kind, cases) =>
  Object.entries(cases).map(([name, body]) => [`models, ${kind}: ${name}`, () => withModelRig(kind, body)]);

/** The cases of `krelay/model`, by name. `serveModels` stands in for a worker, so it gets all that need no thread. */
export const modelSuite = Object.fromEntries([
  ...MODEL_KINDS.flatMap((kind) => over(kind, endpointCases(kind))),
  ...over('Worker', { ...protocolCases, ...oneSidedClassCases }),
  ...over('serveModels', protocolCases),
]);
