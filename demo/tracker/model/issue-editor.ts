import type { Dispatcher } from 'krelay';
import type { InstanceContext } from 'krelay/model/worker';
import { createStore, type StoreApi } from 'zustand/vanilla';
import { Nav, Toast } from '../features';
import type { IssueForm, IssueState } from '../state';
import type { Database } from './database';
import { problemWith } from './validation';

/** One issue and its form. */
export class IssueEditor {
  readonly store: StoreApi<IssueState>;
  readonly #id: number;
  readonly #database: Database;
  readonly #relay: Dispatcher;

  constructor(id: number, database: Database, { relay, seed }: InstanceContext<IssueState>) {
    const { title, status, isUrgent } = database.get(id);
    const isStarred = database.stars.has(id);
    const saved = { form: { title, status, isUrgent }, isDirty: false, problem: null };
    // After a restart, the seed has the form as the user left it.
    this.store = createStore<IssueState>(() => ({ ...(seed?.isDirty ? seed : saved), isStarred }));
    this.#id = id;
    this.#database = database;
    this.#relay = relay;
  }

  edit(change: Partial<IssueForm>): void {
    const form = { ...this.store.getState().form, ...change };
    this.store.setState({ form, isDirty: true, problem: problemWith(form) });
  }

  async save(): Promise<void> {
    const { form } = this.store.getState();
    const problem = problemWith(form);
    this.store.setState({ problem });
    if (problem || !(await this.#attempt(this.#database.update(this.#id, form)))) return;
    this.store.setState((state) => ({ isDirty: state.form !== form }));
    this.#relay.proxy(Toast).show(`Saved issue ${this.#id}`);
  }

  /** Shows the star at once, and takes it back if the write fails. */
  async star(isStarred: boolean): Promise<void> {
    this.store.setState({ isStarred });
    if (await this.#attempt(this.#database.star(this.#id, isStarred))) return;
    this.store.setState({ isStarred: this.#database.stars.has(this.#id) });
  }

  async delete(confirm: (question: string) => Promise<boolean>): Promise<void> {
    if (!(await confirm(`Delete issue ${this.#id}?`))) return;
    if (!(await this.#attempt(this.#database.delete(this.#id)))) return;
    this.#relay.proxy(Toast).show(`Deleted issue ${this.#id}`);
    // The navigation must not wait for a later screen.
    this.#relay.proxy(Nav, { sticky: false }).replace('/issues');
  }

  async #attempt(write: Promise<void>): Promise<boolean> {
    try {
      await write;
      return true;
    } catch (error) {
      this.#relay.proxy(Toast).show(`Nothing was changed. ${(error as Error).message}`);
      return false;
    }
  }
}
