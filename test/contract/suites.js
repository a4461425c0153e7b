import { modelSuite } from './model-suite.js';
import { relaySuite } from './relay-suite.js';
import { settingsSuite } from './settings-suite.js';

/** Every contract case, by name. They need no test runner, so any engine and any build can run them. */
export const allCases = { ...relaySuite, ...settingsSuite, ...modelSuite };

/** `npm test` runs the models behind a dedicated worker, and leaves the other endpoints to the slow tests. */
export const isSlow = (name) => /^models, (MessagePort|SharedWorker):/.test(name);
