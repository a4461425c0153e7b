import { useModel, useSetting } from 'krelay/react';
import { memo, type ReactNode, useState } from 'react';
import { Link, useLocation } from 'react-router';
import { listOf } from '../host';
import { settings } from '../settings';
import { type ListKey, type ShownIssue, VIEWS } from '../state';
import { Export } from './Export';
import { Problem } from './Problem';
import { tellOfFailedWrite } from './Toasts';

/** The issue's entry in the history notes the list that it was opened from, and whose search that was. */
function IssueLink({ issue }: { issue: ShownIssue }): ReactNode {
  const { search, state } = useLocation();
  return (
    <Link to={`/issues/${issue.id}`} state={{ ...state, search }} className="grow">
      {issue.title}
    </Link>
  );
}

// An issue that has not changed is the same object as before, so `memo` works.
const Row = memo(
  ({ issue, toggleStar }: { issue: ShownIssue; toggleStar: (row: ShownIssue) => Promise<void> }) => (
    <li>
      <span className="muted number">{issue.id}</span>
      <IssueLink issue={issue} />
      <span className="tags">
        {issue.isUrgent && <span className="tag urgent">Urgent</span>}
        <span className="tag">{issue.team}</span>
        <span className="tag" data-status={issue.status}>
          {issue.status}
        </span>
        <button
          className="star"
          aria-label={`Star issue ${issue.id}`}
          aria-pressed={issue.isStarred}
          onClick={() => toggleStar(issue).catch(tellOfFailedWrite)}
        >
          {issue.isStarred ? '★' : '☆'}
        </button>
      </span>
    </li>
  ),
);

/** The last list stays, under its own heading, until the `wanted` one has loaded. */
export function IssueRows({ wanted, showMore }: { wanted: ListKey; showMore: () => void }): ReactNode {
  const [shown, setShown] = useState(wanted);
  const isBehind = listOf(shown) !== listOf(wanted);
  const hasLoaded = useModel(listOf(wanted), (state) => state.total !== null);
  if (isBehind && hasLoaded) setShown(wanted);

  const { rows, total } = useModel(listOf(shown));
  const failure = useModel(listOf(wanted).status, ({ status, error }) => status === 'failed' && error);
  const [isCompact] = useSetting(settings, 'isCompact');
  if (failure) return <Problem failure={failure} />;
  return (
    <div className="stack" aria-busy={isBehind}>
      <div className="row">
        <h2 className="grow">
          {VIEWS[shown.view]} <span className="muted">{total?.toLocaleString('en')}</span>
        </h2>
        <Export open={listOf(wanted).call.exportCsv} />
      </div>
      <ul className="panel issues" aria-label="Issues" data-compact={isCompact}>
        {rows.map((issue) => (
          <Row key={issue.id} issue={issue} toggleStar={listOf(shown).call.toggleStar} />
        ))}
        {!total && <li className="muted">{total === null ? 'Loading…' : 'No issue matches.'}</li>}
      </ul>
      {rows.length < (total ?? 0) && <button onClick={showMore}>Show more</button>}
    </div>
  );
}
