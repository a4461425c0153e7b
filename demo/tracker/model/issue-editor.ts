import type { Dispatcher } from 'krelay';
import type { InstanceContext } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { createStore, type StoreApi } from 'zustand/vanilla';
import { sentenceOf } from '../failures';
import { Notice, Panes, Toast } from '../features';
import type { IssueForm, IssueState } from '../state';
import type { Database } from './database';
import { problemWith } from './validation';

/** One issue and its form. */
export class IssueEditor {
  readonly store: StoreApi<IssueState>;
  readonly #id: number;
  readonly #database: Database;
  readonly #relay: Dispatcher;
  /** The form that is being saved. */
  #saving: IssueForm | undefined;

  constructor(id: number, database: Database, { relay, seed, signal }: InstanceContext<IssueState>) {
    const { title, status, isUrgent } = database.get(id);
    const isStarred = database.stars.has(id);
    const saved = { form: { title, status, isUrgent }, isDirty: false, problem: null };
    // After a restart, the seed has the form as the user left it.
    this.store = createStore<IssueState>(() => ({
      ...(seed?.isDirty ? seed : saved),
      isStarred,
      isLoaded: true,
    }));
    this.#id = id;
    this.#database = database;
    this.#relay = relay;
    signal.addEventListener('abort', () => this.#tellOfLoss());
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

  /** The instance's own relay has ended. The message names no issue, as the account may have changed. */
  #tellOfLoss(): void {
    const { isDirty, form } = this.store.getState();
    if (isDirty && form !== this.#saving)
      KRelay.proxy(Notice).show('Changes that you had not saved were discarded.');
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
