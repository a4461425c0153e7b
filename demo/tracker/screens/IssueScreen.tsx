import { useFeature } from 'krelay/react';
import type { ReactNode } from 'react';
import { Link, type LoaderFunctionArgs, useLoaderData, useNavigate } from 'react-router';
import { Nav } from '../features';
import { issueOf } from '../host';
import { IssuePane } from './IssuePane';

export async function loader({ params, request }: LoaderFunctionArgs): Promise<number[]> {
  const beside = new URL(request.url).searchParams.getAll('beside');
  const ids = [...new Set([params.id, ...beside].map(Number))];
  await Promise.all(ids.map((id) => issueOf(id).ready()));
  return ids;
}

export function Component(): ReactNode {
  const ids = useLoaderData<typeof loader>();
  const navigate = useNavigate();
  useFeature(Nav, {
    push: navigate,
    replace: (path) => navigate(path, { replace: true }),
    back: () => navigate(-1),
  });
  return (
    <>
      <nav className="row">
        <Link to="/issues">← All issues</Link>
        {ids.length > 1 ? (
          <Link to={`/issues/${ids[0]}`}>Show one issue</Link>
        ) : (
          <Link to={`?beside=${ids[0] > 1 ? ids[0] - 1 : 2}`}>Open another beside it</Link>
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
