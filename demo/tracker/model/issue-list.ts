import type { InstanceContext } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';
import { initialList, type Issue, type ListKey, type ListState, type Team } from '../state';
import type { Database } from './database';
import type { Session } from './session';

const PAGE_SIZE = 25;

const FILTERS: Record<ListKey['view'], (issue: Issue, team: Team, stars: ReadonlySet<number>) => boolean> = {
  all: () => true,
  open: (issue) => issue.status !== 'Closed',
  mine: (issue, team) => issue.team === team,
  starred: (issue, _team, stars) => stars.has(issue.id),
};

const ORDERS: Record<ListKey['sort'], (first: Issue, second: Issue) => number> = {
  newest: (first, second) => second.id - first.id,
  oldest: (first, second) => first.id - second.id,
  title: (first, second) => Number(first.title > second.title) - Number(first.title < second.title),
};

/** The issues of one view, in one order. It follows the session until its screen has gone. */
export class IssueList {
  readonly store = createStore(() => initialList);
  readonly #key: ListKey;
  readonly #database: Database;
  readonly #session: Session;

  constructor(
    key: ListKey,
    database: Database,
    session: Session,
    { signal, seed }: InstanceContext<ListState>,
  ) {
    this.#key = key;
    this.#database = database;
    this.#session = session;
    const refresh = (): void => this.#show(this.store.getState().query, this.store.getState().rows.length);
    signal.addEventListener('abort', session.store.subscribe(refresh));
    this.#show(seed?.query ?? session.query, seed?.rows.length ?? PAGE_SIZE);
  }

  search(query: string): void {
    if (query === this.store.getState().query) return;
    this.#show(query, PAGE_SIZE);
  }

  showMore(): void {
    const { query, rows } = this.store.getState();
    this.#show(query, rows.length + PAGE_SIZE);
  }

  /** All that the list has found, and not only the rows that it shows. */
  async *exportCsv(): AsyncGenerator<string> {
    const found = this.#find(this.store.getState().query);
    const { writeIssues } = await import('./csv/write-issues');
    yield* writeIssues(found);
  }

  #find(query: string): Issue[] {
    const { view, sort } = this.#key;
    const { team } = this.#session.store.getState();
    const { stars } = this.#database;
    const words = query.toLowerCase().split(' ');
    return [...this.#database.issues.values()]
      .filter((issue) => FILTERS[view](issue, team, stars))
      .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
      .sort(ORDERS[sort]);
  }

  #show(query: string, count: number): void {
    const found = this.#find(query);
    const { stars } = this.#database;
    const rows = found
      .slice(0, Math.max(count, PAGE_SIZE))
      .map((issue) => ({ ...issue, isStarred: stars.has(issue.id) }));
    this.#session.query = query;
    this.store.setState({ query, total: found.length, rows });
  }
}
