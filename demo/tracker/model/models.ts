import type { Dispatcher } from 'krelay';
import { family, type InstanceContext } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';
import type { initialCounts, initialNeighbour, Issue, IssueState, ListKey } from '../state';
import type { ChangeLog } from './change-log';
import { Database } from './database';
import { Importer } from './importer';
import { IssueList } from './issue-list';
import { Session } from './session';

export type Models = Awaited<ReturnType<typeof createModels>>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The page takes its types from here.
export async function createModels(issues: Issue[], log: ChangeLog, relay: Dispatcher) {
  const session = new Session();
  const database = new Database(issues, log, session);
  await database.catchUp();

  const counts = family(() => {
    const open = [...database.issues.values()].filter(({ status }) => status !== 'Closed').length;
    return { store: createStore<typeof initialCounts>(() => ({ open, starred: database.stars.size })) };
  });
  const list = family((key: ListKey, { signal }) => new IssueList(key, database, session, signal));
  const neighbour = family((id: number) => ({
    store: createStore<typeof initialNeighbour>(() => ({ id: database.neighbourOf(id) })),
  }));
  const issue = family(async (id: number, context: InstanceContext<IssueState>) => {
    const { IssueEditor } = await import('./issue-editor');
    return new IssueEditor(id, database, relay, context);
  });
  database.addEventListener('change', () => [counts, list, neighbour].forEach((each) => each.reload()));
  return { session, importer: new Importer(database, session), counts, list, neighbour, issue };
}
