import { family, type InstanceContext } from 'krelay/model/worker';
import type { Issue, IssueState, ListKey, ListState } from '../state';
import { Database } from './database';
import { IssueList } from './issue-list';
import { Session } from './session';

export type Models = ReturnType<typeof createModels>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The page takes its types from here.
export function createModels(issues: Issue[]) {
  const session = new Session();
  const database = new Database(issues, session);
  return {
    session,
    list: family(
      (key: ListKey, context: InstanceContext<ListState>) => new IssueList(key, database, session, context),
    ),
    issue: family(async (id: number, context: InstanceContext<IssueState>) => {
      const { IssueEditor } = await import('./issue-editor');
      return new IssueEditor(id, database, context);
    }),
  };
}
