import { createStore } from 'zustand/vanilla';
import { settings, teamKeyOf } from '../settings';
import { initialList, type Issue, type ListKey, type ShownIssue, type Team } from '../state';
import type { Database } from './database';
import type { Session } from './session';

const PAGE_SIZE = 25;
const ALPHABET = new Intl.Collator('en', { numeric: true });

const FILTERS: Record<ListKey['view'], (issue: Issue, team: Team, stars: ReadonlySet<number>) => boolean> = {
  all: () => true,
  open: (issue) => issue.status !== 'Closed',
  mine: (issue, team) => issue.team === team,
  starred: (issue, _team, stars) => stars.has(issue.id),
};

const ORDERS: Record<ListKey['sort'], (first: Issue, second: Issue) => number> = {
  newest: (first, second) => second.id - first.id,
  oldest: (first, second) => first.id - second.id,
  title: (first, second) => ALPHABET.compare(first.title, second.title),
};

/** The issues that one address asks for. It follows the user's team until its screen has gone. */
export class IssueList {
  readonly store = createStore(() => initialList);
  readonly #key: ListKey;
  readonly #database: Database;
  readonly #session: Session;

  constructor(key: ListKey, database: Database, session: Session, signal: AbortSignal) {
    this.#key = key;
    this.#database = database;
    this.#session = session;
    signal.addEventListener(
      'abort',
      settings.subscribe(teamKeyOf(session.account), () => this.#show()),
    );
    this.#show();
  }

  /** The page hands back the very row that the store has. Its star shows at once, and is taken back if the write fails. */
  async toggleStar(row: ShownIssue): Promise<void> {
    const isStarred = !row.isStarred;
    this.store.setState(({ rows }) => ({
      rows: rows.map((each) => (each === row ? { ...row, isStarred } : each)),
    }));
    try {
      await this.#database.star(row.id, isStarred);
    } catch (error) {
      this.#show();
      throw error;
    }
  }

  /** All that the list has found, and not only the rows that it shows. */
  async *exportCsv(): AsyncGenerator<string> {
    const found = this.#find();
    const { writeIssues } = await import('./csv/write-issues');
    yield* writeIssues(found);
  }

  #find(): Issue[] {
    const { view, sort, query } = this.#key;
    const { team } = this.#session;
    const { stars } = this.#database;
    const words = query.toLowerCase().split(' ');
    return [...this.#database.issues.values()]
      .filter((issue) => FILTERS[view](issue, team, stars))
      .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
      .sort(ORDERS[sort]);
  }

  #show(): void {
    const found = this.#find();
    const { stars } = this.#database;
    const rows = found
      .slice(0, this.#key.pages * PAGE_SIZE)
      .map((issue) => ({ ...issue, isStarred: stars.has(issue.id) }));
    this.store.setState({ total: found.length, rows });
  }
}
