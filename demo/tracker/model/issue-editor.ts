import type { Dispatcher } from 'krelay';
import type { InstanceContext } from 'krelay/model/worker';
import { createStore, type StoreApi } from 'zustand/vanilla';
import { DISCARDED, sentenceOf } from '../failures';
import { Panes, Toast } from '../features';
import type { IssueForm, IssueState } from '../state';
import type { Database } from './database';
import { problemWith } from './validation';

const formOf = ({ title, status, isUrgent }: IssueForm): IssueForm => ({ title, status, isUrgent });

/** One issue and its form. */
export class IssueEditor {
  readonly store: StoreApi<IssueState>;
  readonly #id: number;
  readonly #database: Database;
  readonly #relay: Dispatcher;
  /** The form that is being saved. */
  #saving: IssueForm | undefined;

  constructor(
    id: number,
    database: Database,
    workerRelay: Dispatcher,
    { relay, seed, signal }: InstanceContext<IssueState>,
  ) {
    const isStarred = database.stars.has(id);
    const saved = { form: formOf(database.get(id)), isDirty: false, problem: null };
    // After a restart, the seed has the form as the user left it.
    this.store = createStore<IssueState>(() => ({
      ...(seed?.isDirty ? seed : saved),
      isStarred,
      isLoaded: true,
    }));
    this.#id = id;
    this.#database = database;
    this.#relay = relay;
    signal.addEventListener('abort', () => this.#tellOfLoss(workerRelay));
    database.addEventListener('change', () => this.#showSaved(), { signal });
  }

  edit(change: Partial<IssueForm>): void {
    const form = { ...this.store.getState().form, ...change };
    this.store.setState({ form, isDirty: true, problem: problemWith(form) });
  }

  async save(): Promise<void> {
    const { form } = this.store.getState();
    const problem = problemWith(form);
    this.store.setState({ problem });
    if (problem || form === this.#saving) return;
    this.#saving = form;
    const isSaved = await this.#attempt(this.#database.update(this.#id, form));
    this.#saving = undefined;
    if (!isSaved) return;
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
    this.store.setState({ isDirty: false });
    this.#relay.proxy(Toast).show(`Deleted issue ${this.#id}`);
    // It must not wait for a later screen.
    this.#relay.proxy(Panes, { sticky: false }).close(this.#id);
  }

  /** Another tab may have saved this issue. What the user has typed stays. */
  #showSaved(): void {
    const issue = this.#database.issues.get(this.#id);
    if (issue && !this.store.getState().isDirty) this.store.setState({ form: formOf(issue) });
    this.store.setState({ isStarred: this.#database.stars.has(this.#id) });
  }

  /** The instance's own relay has ended with its screen. */
  #tellOfLoss(workerRelay: Dispatcher): void {
    const { isDirty, form } = this.store.getState();
    if (isDirty && form !== this.#saving) workerRelay.proxy(Toast).show(DISCARDED);
  }

  async #attempt(write: Promise<void>): Promise<boolean> {
    try {
      await write;
      return true;
    } catch (error) {
      this.#relay.proxy(Toast).show(`Nothing was changed. ${sentenceOf(error)}`);
      return false;
    }
  }
}
