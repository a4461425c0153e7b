import { useField, useModel, useSetting } from 'krelay/react';
import { memo, type ReactNode, useEffect, useRef } from 'react';
import { Link, type LoaderFunctionArgs, useLoaderData, useNavigate } from 'react-router';
import { listOf, session } from '../host';
import { settings } from '../settings';
import { type ListKey, type ShownIssue, SORTS, VIEWS } from '../state';
import { Export } from './Export';

function choose<Name extends string>(
  names: Record<Name, string>,
  given: string | null,
  otherwise: Name,
): Name {
  return given && Object.hasOwn(names, given) ? (given as Name) : otherwise;
}

/** The screen changes only when its rows are there, so they never show under another view's heading. */
export async function loader({ request }: LoaderFunctionArgs): Promise<ListKey> {
  const { searchParams } = new URL(request.url);
  const key = {
    view: choose(VIEWS, searchParams.get('view'), 'all'),
    sort: choose(SORTS, searchParams.get('sort'), 'newest'),
  };
  const list = listOf(key);
  await Promise.all([list.ready(), list.call.search(searchParams.get('query') ?? '')]);
  return key;
}

// An issue that has not changed is the same object as before, so `memo` works.
const Row = memo(({ issue }: { issue: ShownIssue }) => (
  <li>
    <span className="muted number">{issue.id}</span>
    <Link to={`/issues/${issue.id}`} className="grow">
      {issue.isStarred && '★ '}
      {issue.title}
    </Link>
    <span className="tags">
      {issue.isUrgent && <span className="tag urgent">Urgent</span>}
      <span className="tag">{issue.team}</span>
      <span className="tag" data-status={issue.status}>
        {issue.status}
      </span>
    </span>
  </li>
));

export function Component(): ReactNode {
  const key = useLoaderData<typeof loader>();
  const list = listOf(key);
  const navigate = useNavigate();
  const { rows, total } = useModel(list);
  const account = useModel(session, (state) => state.account);
  const [isCompact, setCompact] = useSetting(settings, 'isCompact');
  const [query, setQuery] = useField(
    list,
    (state) => state.query,
    (query) => navigate(`?${new URLSearchParams({ ...key, query })}`, { replace: true }),
  );
  const linkTo = (change: Record<string, string>): string =>
    `?${new URLSearchParams({ ...key, query, ...change })}`;

  // The worker forgets the search with its account, and so must the address.
  const lastAccount = useRef(account);
  useEffect(() => {
    if (account === lastAccount.current) return;
    lastAccount.current = account;
    void navigate(`?${new URLSearchParams({ ...key })}`, { replace: true });
  }, [account, key, navigate]);

  return (
    <section className="stack">
      <nav className="row" aria-label="Views">
        {Object.entries(VIEWS).map(([view, title]) => (
          <Link key={view} to={linkTo({ view })} aria-current={view === key.view}>
            {title}
          </Link>
        ))}
      </nav>
      <div className="row">
        <input
          type="search"
          className="grow"
          aria-label="Search"
          placeholder="Search titles"
          value={query}
          onChange={(event) => setQuery(event.target.value)}
        />
        <select
          aria-label="Sort"
          value={key.sort}
          onChange={(event) => navigate(linkTo({ sort: event.target.value }))}
        >
          {Object.entries(SORTS).map(([sort, title]) => (
            <option key={sort} value={sort}>
              {title}
            </option>
          ))}
        </select>
        <label className="row">
          <input type="checkbox" checked={isCompact} onChange={(event) => setCompact(event.target.checked)} />
          Compact
        </label>
      </div>
      <div className="row">
        <h2 className="grow">
          {VIEWS[key.view]} <span className="muted">{total?.toLocaleString('en')}</span>
        </h2>
        <Export key={account} open={list.call.exportCsv} />
      </div>
      <ul className="panel issues" aria-label="Issues" data-compact={isCompact}>
        {rows.map((issue) => (
          <Row key={issue.id} issue={issue} />
        ))}
        {!total && <li className="muted">{total === null ? 'Loading…' : 'No issue matches.'}</li>}
      </ul>
      {rows.length < (total ?? 0) && <button onClick={list.call.showMore}>Show more</button>}
    </section>
  );
}
