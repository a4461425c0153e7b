import { bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';
import type { CallSeries } from '../common/state/sending.js';
import { areAlike } from './alike.js';
import type { Select } from './selection.js';

export interface FieldOptions<Key = unknown> {
  /** Names the record that the field shows. When it changes, what was typed for the old record is no longer shown. */
  key?: Key;
  /** While a call of `send` is under way, only the newest value waits. */
  coalesce?: boolean;
}

/** What a `useField` is bound to at one moment. */
export interface Binding<State, Value> extends FieldOptions {
  model: Readable<State>;
  select: Select<State, Value>;
  send(value: Value): unknown;
}

const ownerOf = (model: Readable<unknown>): object => bindableOf(model)?.owner() ?? model;

/** What the user has typed into one field of one record, for as long as the worker's value may be behind it. */
export class Draft<State, Value> {
  /** A new object for each letter. */
  typed!: { value: Value };
  /** How many sends have not settled. */
  unsettled = 0;
  /** Whether the last `send` has put its call off, as a debounced one does. */
  isAwaitingCall = false;
  /** An input whose text must stay as it is while it has the focus. */
  caretlessInput: HTMLInputElement | undefined;
  readonly series: CallSeries = { underWay: 0 };
  #binding!: Binding<State, Value>;
  #owner!: object;
  /** The state at the last letter, and what the field selected from it. */
  #basis!: { state: State; selected: Value };

  type(binding: Binding<State, Value>, value: Value): void {
    const state = binding.model.getState();
    this.#binding = binding;
    this.#owner = ownerOf(binding.model);
    this.#basis = { state, selected: binding.select(state) };
    this.typed = { value };
  }

  /** Whether its model has been reset. */
  get isForgotten(): boolean {
    return ownerOf(this.#binding.model) !== this.#owner;
  }

  /** Whether the field still shows the record that this was typed for. */
  belongsTo({ model, key, select }: Binding<State, Value>): boolean {
    const own = this.#binding;
    if (ownerOf(model) !== this.#owner || !areAlike(key, own.key)) return false;
    const state = model.getState();
    try {
      const isSameAsBefore = areAlike(select(this.#basis.state), this.#basis.selected);
      return isSameAsBefore && areAlike(select(state), own.select(state));
    } catch {
      // One of the two records is not in that state, so they are not the same.
      return false;
    }
  }

  /** How the worker's value stands: as it was at the last letter, as typed, or otherwise. */
  compareWithWorker(): 'unchanged' | 'typed' | 'other' {
    const { model, select } = this.#binding;
    try {
      const value = select(model.getState());
      if (areAlike(value, this.typed.value)) return 'typed';
      return areAlike(value, this.#basis.selected) ? 'unchanged' : 'other';
    } catch {
      // The record has gone.
      return 'other';
    }
  }
}
