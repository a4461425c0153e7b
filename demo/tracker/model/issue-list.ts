import type { InstanceContext } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';
import { initialList, type Issue, type ListKey, type ListState, type Team } from '../state';
import type { Database } from './database';
import type { Session } from './session';

const PAGE_SIZE = 25;

const FILTERS: Record<ListKey['view'], (issue: Issue, team: Team) => boolean> = {
  all: () => true,
  open: (issue) => issue.status !== 'Closed',
  mine: (issue, team) => issue.team === team,
  starred: (issue) => issue.isStarred,
};

const ORDERS: Record<ListKey['sort'], (first: Issue, second: Issue) => number> = {
  newest: (first, second) => second.id - first.id,
  oldest: (first, second) => first.id - second.id,
  title: (first, second) => Number(first.title > second.title) - Number(first.title < second.title),
};

/** The issues of one view, in one order. It follows the database and the session until its screen has gone. */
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
    database.addEventListener('change', refresh, { signal });
    signal.addEventListener('abort', session.store.subscribe(refresh));
    if (seed) this.#show(seed.query, seed.rows.length);
  }

  search(query: string): void {
    this.#show(query, PAGE_SIZE);
  }

  showMore(): void {
    const { query, rows } = this.store.getState();
    this.#show(query, rows.length + PAGE_SIZE);
  }

  #show(query: string, count: number): void {
    const { view, sort } = this.#key;
    const { team } = this.#session.store.getState();
    const words = query.toLowerCase().split(' ');
    const found = [...this.#database.issues.values()]
      .filter((issue) => FILTERS[view](issue, team))
      .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
      .sort(ORDERS[sort]);
    this.store.setState({ query, total: found.length, rows: found.slice(0, Math.max(count, PAGE_SIZE)) });
  }
}
