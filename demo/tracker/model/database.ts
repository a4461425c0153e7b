import { Refusal } from '../failures';
import type { Account, Issue, NewIssue } from '../state';
import type { Session } from './session';

const LATENCY_MS = 300;

/** Stands in for a server: a write takes a moment, and fails while the session is offline or signed out. */
export class Database {
  readonly issues: Map<number, Issue>;
  readonly #stars: Record<Account, Set<number>> = { Developer: new Set(), Tester: new Set() };
  readonly #session: Session;
  readonly #onChange: () => void;
  #lastId: number;

  constructor(issues: Issue[], session: Session, onChange: () => void) {
    this.issues = new Map(issues.map((issue) => [issue.id, issue]));
    this.#session = session;
    this.#onChange = onChange;
    this.#lastId = issues.at(-1)?.id ?? 0;
  }

  /** The ids that the session's account has starred. */
  get stars(): ReadonlySet<number> {
    const { account } = this.#session.store.getState();
    return account ? this.#stars[account] : new Set();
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
      for (const issue of issues) {
        const id = ++this.#lastId;
        this.issues.set(id, { id, ...issue });
      }
    });
  }

  update(id: number, change: Partial<Issue>): Promise<void> {
    return this.#write(() => this.issues.set(id, { ...this.get(id), ...change }));
  }

  star(id: number, isStarred: boolean): Promise<void> {
    return this.#write((account) => this.#stars[account][isStarred ? 'add' : 'delete'](id));
  }

  delete(id: number): Promise<void> {
    return this.#write(() => {
      this.issues.delete(id);
      for (const stars of Object.values(this.#stars)) stars.delete(id);
    });
  }

  async #write(apply: (account: Account) => void): Promise<void> {
    const { account } = this.#session.store.getState();
    await new Promise((resolve) => setTimeout(resolve, LATENCY_MS));
    if (!account) throw new Refusal('Sign in first.');
    if (this.#session.store.getState().isOffline)
      throw new Refusal('You are offline. Go online, and try again.');
    apply(account);
    this.#onChange();
  }
}
