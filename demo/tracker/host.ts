import { connectModels } from 'krelay/model';
import type { Models } from './model/models';
import { initialIssue, initialList, initialSession } from './state';

export const app = connectModels<Models>(
  'tracker',
  () => new Worker(new URL('./model/worker.ts', import.meta.url), { type: 'module' }),
);
export const session = app.model('session', initialSession);
export const listOf = app.family('list', initialList);
export const issueOf = app.family('issue', initialIssue);
