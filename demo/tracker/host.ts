import { connectModels } from 'krelay/model';
import type { Models } from './model/models';
import { settings } from './settings';
import { initialCounts, initialIssue, initialList, initialNeighbour, initialSession } from './state';

export const app = connectModels<Models>(
  'tracker',
  () => new Worker(new URL('./model/worker.ts', import.meta.url), { type: 'module' }),
);

// If the settings cannot be opened, the worker fails too, and the screens say so.
await Promise.allSettled([settings.sync()]);
settings.subscribe('account', () => app.reset());

export const session = app.model('session', initialSession);
export const importer = app.model('importer');

// Each instance ends with its screen, so a screen never opens on what an earlier visit has left.
export const countsOf = app.family('counts', initialCounts, { keepMs: 0 });
export const listOf = app.family('list', initialList, { keepMs: 0 });
export const neighbourOf = app.family('neighbour', initialNeighbour, { keepMs: 0 });
export const issueOf = app.family('issue', initialIssue, { keepMs: 0 });
