import { randomId } from '../../../common/random-id.js';
import type { History } from '../../common/protocol.js';
import type { ServedFamily } from './served-family.js';

const WORKER = /* @__PURE__ */ randomId();
let lastRevision = 0;

/** The number of a new reload. The reloads of all families are counted together. */
export const takeRevision = (): number => ++lastRevision;

/** What a page that has been away may have missed. */
export function historyOf(families: Map<string, ServedFamily>): History {
  const invalidations = [...families].flatMap(([family, { invalidations }]) =>
    invalidations.map((invalidation) => ({ kind: 'outdated', family, ...invalidation }) as const),
  );
  return { worker: WORKER, revision: lastRevision, invalidations };
}
