import { useFeature, useModel } from 'krelay/react';
import type { ReactNode } from 'react';
import { Link, type LoaderFunctionArgs, useLoaderData, useLocation, useNavigate } from 'react-router';
import { Panes } from '../features';
import { issueOf, neighbourOf } from '../host';
import { IssuePane } from './IssuePane';

/** An issue that fails says so in its own pane. */
export async function loader({ params, request }: LoaderFunctionArgs): Promise<number[]> {
  const beside = new URL(request.url).searchParams.getAll('beside');
  const ids = [...new Set([params.id, ...beside].map(Number))];
  await Promise.allSettled(ids.map((id) => issueOf(id).ready()));
  return ids;
}

function pathOf([first, ...beside]: number[]): string {
  return `/issues/${first}?${new URLSearchParams(beside.map((id) => ['beside', String(id)]))}`;
}

export function Component(): ReactNode {
  const ids = useLoaderData<typeof loader>();
  const navigate = useNavigate();
  const { state } = useLocation();
  const neighbour = useModel(neighbourOf(ids[0]), (state) => state.id);
  useFeature(Panes, {
    close(id) {
      if (!ids.includes(id)) return;
      const others = ids.filter((other) => other !== id);
      void navigate(others.length ? pathOf(others) : `/issues${state?.search ?? ''}`, {
        state,
        replace: true,
      });
    },
  });
  return (
    <>
      <nav className="row">
        <Link to="/issues">← All issues</Link>
        {ids.length > 1 && (
          <Link to={pathOf([ids[0]])} state={state}>
            Show one issue
          </Link>
        )}
        {ids.length === 1 && neighbour && (
          <Link to={pathOf([ids[0], neighbour])} state={state}>
            Open another beside it
          </Link>
        )}
      </nav>
      <div className="panes">
        {ids.map((id) => (
          <IssuePane key={id} id={id} />
        ))}
      </div>
    </>
  );
}
