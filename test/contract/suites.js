import { modelSuite } from './model-suite.js';
import { relaySuite } from './relay-suite.js';
import { settingsSuite } from './settings-suite.js';

/** Every contract case, by name. They need no test runner, so any engine and any build can run them. */
export const allCases = { ...relaySuite, ...settingsSuite, ...modelSuite };

/** The cases of the suites with those names. A case's name begins with that of its suite. */
const casesOf = (...suites) =>
  Object.fromEntries(Object.entries(allCases).filter(([name]) => suites.includes(name.split(':')[0])));

const BEHIND_WORKER = ['Worker', 'models, Worker'];
const BEHIND_OTHERS = ['MessagePort', 'SharedWorker', 'models, MessagePort', 'models, SharedWorker'];
const STORED = ['settings stored', 'settings encrypted', 'settings defined'];

/** An engine has a part in threads and storage, but not in what stands in for them in tests. */
export const engineCases = casesOf(...BEHIND_WORKER, ...BEHIND_OTHERS, ...STORED);

/** A compiler has a part in each line of the library, but not in what carries a message. */
export const compilerCases = casesOf(...BEHIND_WORKER, ...STORED, 'test relay');

/** `npm test` runs the models behind a dedicated worker, and leaves the other endpoints to the slow tests. */
export const isSlow = (name) => /^models, (MessagePort|SharedWorker):/.test(name);
