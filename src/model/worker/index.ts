import { systemClock } from '../../common/clock.js';
import { thisWorker } from './host/this-worker.js';

export type { Family, InstanceContext } from '../common/family.js';
export { checkpoint } from './calls/checkpoint.js';
export { exposeModels } from './host/expose-models.js';
export { family } from './families/family.js';

// The package's one side effect, so that a bare `import 'krelay/model/worker'` works.
thisWorker.watch(systemClock);
