import { useSetting } from 'krelay/react';
import type { MouseEvent, ReactNode } from 'react';
import { Link, type LoaderFunctionArgs, Navigate, useLocation } from 'react-router';
import { listOf } from '../host';
import { settings } from '../settings';
import { type Account, type ListKey, SORTS, VIEWS } from '../state';
import { IssueRows } from './IssueRows';
import { useEnteredParams } from './use-entered-params';

function choose<Name extends string>(names: Record<Name, string>, given: string, otherwise: Name): Name {
  return Object.hasOwn(names, given) ? (given as Name) : otherwise;
}

const keyOf = ({ view = '', sort = '', query = '', pages = '' }: Record<string, string>): ListKey => ({
  view: choose(VIEWS, view, 'all'),
  sort: choose(SORTS, sort, 'newest'),
  query,
  pages: Math.max(parseInt(pages) || 1, 1),
});

/** The screen comes with its rows, so that Back can scroll to the row that was opened. It shows a failure itself. */
export async function loader({ request }: LoaderFunctionArgs): Promise<null> {
  const key = keyOf(Object.fromEntries(new URL(request.url).searchParams));
  // A loader gets no `state`. After Back, the router has it here. The inspector would show another account's search.
  const owner: Account | undefined = history.state?.usr?.account;
  const isForeign = !!owner && owner !== settings.get('account');
  await Promise.allSettled([listOf(isForeign ? { ...key, query: '' } : key).ready()]);
  return null;
}

/** Within the screen, the address changes at once, and does not wait for the worker. */
export const shouldRevalidate = (): boolean => false;

function List({ account }: { account: Account | null }): ReactNode {
  const [params, enter] = useEnteredParams();
  const [isCompact, setCompact] = useSetting(settings, 'isCompact');
  const key = keyOf(params);
  const state = { account };

  function pickView(event: MouseEvent, view: string): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    enter({ view, pages: '' }, { state });
  }

  return (
    <section className="stack">
      <nav className="row" aria-label="Views">
        {Object.entries(VIEWS).map(([view, title]) => (
          <Link
            key={view}
            to={`?${new URLSearchParams({ ...params, view })}`}
            aria-current={view === key.view}
            onClick={(event) => pickView(event, view)}
          >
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
          value={key.query}
          onChange={({ target }) => enter({ query: target.value, pages: '' }, { state, replace: true })}
        />
        <select
          aria-label="Sort"
          value={key.sort}
          onChange={({ target }) => enter({ sort: target.value, pages: '' }, { state })}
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
      <IssueRows
        wanted={key}
        showMore={() => enter({ pages: String(key.pages + 1) }, { state, replace: true })}
      />
    </section>
  );
}

/** Each entry of the history notes whose search it has. Another account's search goes, and nobody's is adopted. */
export function Component(): ReactNode {
  const [account] = useSetting(settings, 'account');
  const { search, state } = useLocation();
  const owner: Account | null = state?.account ?? null;
  const params = new URLSearchParams(search);
  if (owner === account || !params.has('query')) return <List key={account} account={account} />;
  if (owner) params.delete('query');
  return <Navigate to={`?${params}`} state={{ account }} replace />;
}
