import type { Issue } from '../state';
import type { Session } from './session';

const LATENCY_MS = 300;

/** Stands in for a server: a write takes a moment, and fails while the session is offline. It tells of each `change`. */
export class Database extends EventTarget {
  readonly issues: Map<number, Issue>;
  readonly #session: Session;

  constructor(issues: Issue[], session: Session) {
    super();
    this.issues = new Map(issues.map((issue) => [issue.id, issue]));
    this.#session = session;
  }

  get(id: number): Issue {
    const issue = this.issues.get(id);
    if (!issue) throw new Error('There is no such issue.');
    return issue;
  }

  update(id: number, change: Partial<Issue>): Promise<void> {
    return this.#write(() => this.issues.set(id, { ...this.get(id), ...change }));
  }

  delete(id: number): Promise<void> {
    return this.#write(() => this.issues.delete(id));
  }

  async #write(apply: () => void): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, LATENCY_MS));
    if (this.#session.store.getState().isOffline) throw new Error('You are offline.');
    apply();
    this.dispatchEvent(new Event('change'));
  }
}
