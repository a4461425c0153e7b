import { thisWorker } from './this-worker.js';

export type { Family, InstanceContext } from '../common/family.js';
export { checkpoint } from './checkpoint.js';
export { exposeModels } from './expose-models.js';
export { family } from './family.js';

// The package's one side effect, so that a bare `import 'krelay/model/worker'` works.
thisWorker.watch();
