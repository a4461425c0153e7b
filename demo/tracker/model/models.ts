import { family, type InstanceContext } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';
import type { initialCounts, initialNeighbour, Issue, IssueState, ListKey } from '../state';
import { Database } from './database';
import { Importer } from './importer';
import { IssueList } from './issue-list';
import { Session } from './session';

export type Models = ReturnType<typeof createModels>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The page takes its types from here.
export function createModels(issues: Issue[]) {
  const session: Session = new Session(() => [counts, list, issue].forEach((each) => each.reset()));
  const database: Database = new Database(issues, session, () =>
    [counts, list, neighbour].forEach((each) => each.reload()),
  );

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
    return new IssueEditor(id, database, context);
  });
  return { session, importer: new Importer(database, session), counts, list, neighbour, issue };
}
