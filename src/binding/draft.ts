import type { Readable } from '../model/api.js';
import { keepCaret } from './caret.js';
import { stateOf } from './selection.js';

const COMPOSITION_EVENTS = ['compositionstart', 'compositionend', 'focusout'];

/** What the user has typed into a field, for as long as the worker's value may be behind it. */
export class Draft<Value> {
  /** Nothing, while the field shows the worker's value. */
  typed: { value: Value } | undefined;
  readonly #listeners = new Set<() => void>();
  #unsettledCalls = 0;
  #isComposing = false;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    for (const type of COMPOSITION_EVENTS)
      globalThis.document?.addEventListener(type, this.#onComposition, true);
    return () => {
      this.#listeners.delete(listener);
      if (this.#listeners.size) return;
      for (const type of COMPOSITION_EVENTS)
        globalThis.document?.removeEventListener(type, this.#onComposition, true);
      this.#isComposing = false;
    };
  };

  /** Shows `value` at once, and settles as `send` does. */
  async set(value: Value, send: (value: Value) => unknown): Promise<void> {
    this.#unsettledCalls++;
    this.#show({ value });
    try {
      await send(value);
    } finally {
      this.#unsettledCalls--;
      this.#endIfSettled();
    }
  }

  /** Another text would end an input method's composition, so the draft outlasts that too. */
  #endIfSettled(): void {
    if (!this.typed || this.#unsettledCalls || this.#isComposing) return;
    void keepCaret(this.typed.value);
    this.#show(undefined);
  }

  #show(typed: { value: Value } | undefined): void {
    this.typed = typed;
    for (const listener of this.#listeners) listener();
  }

  readonly #onComposition = ({ type }: Event): void => {
    const wasComposing = this.#isComposing;
    this.#isComposing = type === 'compositionstart';
    // In a later task, as some browsers send the composition's last `input` after its end.
    if (wasComposing && this.typed) setTimeout(() => this.#endIfSettled());
  };
}

/** The model, with listeners that also hear when the draft changes. */
export function withDraft<State, Value>(model: Readable<State>, draft: Draft<Value>): Readable<State> {
  return {
    getState: () => model.getState(),
    getInitialState: () => stateOf(model, true),
    subscribe(listener) {
      const stops = [model.subscribe(listener), draft.subscribe(listener)];
      return () => stops.forEach((stop) => stop());
    },
  };
}
