import { Refusal } from '../failures';
import type { Account, Issue, IssueForm, NewIssue } from '../state';
import type { Change, ChangeLog } from './change-log';
import type { Session } from './session';

const LATENCY_MS = 300;

/** Stands in for a server: a write takes a moment, and fails while the session is offline or signed out. It fires `change`. */
export class Database extends EventTarget {
  readonly issues: Map<number, Issue>;
  /** The ids that the session's account has starred. */
  readonly stars = new Set<number>();
  readonly #log: ChangeLog;
  readonly #session: Session;
  #lastId: number;
  /** How many changes of the log it has applied. */
  #applied = 0;

  constructor(issues: Issue[], log: ChangeLog, session: Session) {
    super();
    this.issues = new Map(issues.map((issue) => [issue.id, issue]));
    this.#log = log;
    this.#session = session;
    this.#lastId = issues.at(-1)?.id ?? 0;
    log.subscribe(() => this.catchUp());
  }

  /** Applies what has been saved since the last time, in any tab. */
  async catchUp(): Promise<void> {
    const from = this.#applied;
    const changes = await this.#log.read(from);
    // Another read may have been under way.
    const news = changes.slice(this.#applied - from);
    for (const change of news) this.#apply(change);
    this.#applied += news.length;
    if (news.length) this.dispatchEvent(new Event('change'));
  }

  get(id: number): Issue {
    const issue = this.issues.get(id);
    if (!issue) throw new Refusal('There is no such issue.');
    return issue;
  }

  /** The id of the issue before that one, or else of the one after it. */
  neighbourOf(id: number): number | undefined {
    const ids = [...this.issues.keys()];
    return ids.filter((other) => other < id).at(-1) ?? ids.find((other) => other > id);
  }

  add(issues: NewIssue[], signal: AbortSignal): Promise<void> {
    return this.#write(() => {
      signal.throwIfAborted();
      return { kind: 'add', issues };
    });
  }

  update(id: number, form: IssueForm): Promise<void> {
    return this.#write(() => ({ kind: 'update', id: this.get(id).id, form }));
  }

  star(id: number, isStarred: boolean): Promise<void> {
    return this.#write((account) => ({ kind: 'star', id: this.get(id).id, account, isStarred }));
  }

  delete(id: number): Promise<void> {
    return this.#write(() => ({ kind: 'delete', id }));
  }

  async #write(changeOf: (account: Account) => Change): Promise<void> {
    const { account, store } = this.#session;
    await new Promise((resolve) => setTimeout(resolve, LATENCY_MS));
    if (!account) throw new Refusal('Sign in first.');
    if (store.getState().isOffline) throw new Refusal('You are offline. Go online, and try again.');
    await this.#log.append(changeOf(account));
    await this.catchUp();
  }

  #apply(change: Change): void {
    if (change.kind === 'add') {
      for (const issue of change.issues) this.issues.set(++this.#lastId, { id: this.#lastId, ...issue });
      return;
    }
    const issue = this.issues.get(change.id);
    // Another tab has deleted it.
    if (!issue) return;
    if (change.kind === 'update') {
      this.issues.set(issue.id, { ...issue, ...change.form });
    } else if (change.kind === 'delete') {
      this.issues.delete(issue.id);
      this.stars.delete(issue.id);
    } else if (change.account === this.#session.account) {
      this.stars[change.isStarred ? 'add' : 'delete'](issue.id);
    }
  }
}
