import type { Dispatcher } from 'krelay';
import type { InstanceContext } from 'krelay/model/worker';
import { createStore, type StoreApi } from 'zustand/vanilla';
import { DISCARDED } from '../failures';
import { Panes, Toast } from '../features';
import { isSameForm, type IssueForm, type IssueState } from '../state';
import type { Database } from './database';
import { problemWith } from './validation';

const formOf = ({ title, status, isUrgent }: IssueForm): IssueForm => ({ title, status, isUrgent });

/** One issue and its form. A write that fails rejects its call. */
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
    const saved = formOf(database.get(id));
    // After a restart, the seed has the form as the user left it.
    const { form, problem } =
      seed && !isSameForm(seed.form, seed.saved) ? seed : { form: saved, problem: null };
    const isStarred = database.stars.has(id);
    this.store = createStore<IssueState>(() => ({ form, saved, problem, isStarred, isLoaded: true }));
    this.#id = id;
    this.#database = database;
    this.#relay = relay;
    signal.addEventListener('abort', () => this.#tellOfLoss(workerRelay));
    database.addEventListener('change', () => this.#showSaved(), { signal });
  }

  edit(change: Partial<IssueForm>): void {
    const form = { ...this.store.getState().form, ...change };
    this.store.setState({ form, problem: problemWith(form) });
  }

  async save(): Promise<void> {
    this.edit({ title: this.store.getState().form.title.trim() });
    const { form, problem } = this.store.getState();
    if (problem || (this.#saving && isSameForm(form, this.#saving))) return;
    this.#saving = form;
    try {
      await this.#database.update(this.#id, form);
    } finally {
      if (this.#saving === form) this.#saving = undefined;
    }
    this.#relay.proxy(Toast).show(`Saved issue ${this.#id}`);
  }

  star(isStarred: boolean): Promise<void> {
    return this.#database.star(this.#id, isStarred);
  }

  async delete(confirm: (question: string) => Promise<boolean>): Promise<void> {
    if (!(await confirm(`Delete issue ${this.#id}?`))) return;
    await this.#database.delete(this.#id);
    this.store.setState(({ saved }) => ({ form: saved }));
    this.#relay.proxy(Toast).show(`Deleted issue ${this.#id}`);
    // It must not wait for a later screen.
    this.#relay.proxy(Panes, { sticky: false }).close(this.#id);
  }

  /** Another tab may have saved this issue. What the user has typed stays. */
  #showSaved(): void {
    const issue = this.#database.issues.get(this.#id);
    if (!issue) return;
    const { form, saved } = this.store.getState();
    const isUntouched = !this.#saving && isSameForm(form, saved);
    this.store.setState({
      form: isUntouched ? formOf(issue) : form,
      saved: formOf(issue),
      isStarred: this.#database.stars.has(this.#id),
    });
  }

  /** The instance's own relay has ended with its screen. */
  #tellOfLoss(workerRelay: Dispatcher): void {
    const { form, saved } = this.store.getState();
    if (!isSameForm(form, saved)) workerRelay.proxy(Toast).show(DISCARDED);
  }
}
