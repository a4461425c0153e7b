import type { Readable } from '../common/state/readable.js';
import { runSending, type Sending, watchCalls } from '../common/state/sending.js';
import { focusedElement, inputWithHiddenCaret, noteCaret } from './caret.js';
import { type Binding, Draft } from './draft.js';

const EVENTS = ['compositionstart', 'compositionend', 'focusout', 'visibilitychange', 'pagehide'];

const isPromise = (value: unknown): boolean => typeof (value as Promise<unknown>)?.then === 'function';

const carries = (args: unknown[], value: unknown): boolean =>
  args.some((arg) => arg === value || (typeof arg === 'object' && Object.values(arg ?? {}).includes(value)));

/** One `useField`: it decides whether the field shows a draft or the worker's value, and keeps the caret. */
export class Field<State, Value> {
  readonly #listeners = new Set<() => void>();
  #draft: Draft<State, Value> | undefined;
  /** Whether a form control has had the focus since the last letter. */
  #isTyping = false;
  #isComposing = false;
  #shown: unknown;
  #restoreCaret: (() => void) | undefined;

  /** What the field has to show in place of the worker's value, if anything. */
  typed(binding: Binding<State, Value>): { value: Value } | undefined {
    return this.#draft?.belongsTo(binding) ? this.#draft.typed : undefined;
  }

  /** Calls `listener` when the draft changes, and follows the model and the page meanwhile. */
  subscribe(model: Readable<State>, listener: () => void): () => void {
    const stopFollowing = model.subscribe(() => this.#onState());
    const stopWatching = watchCalls((args, outcome) => this.#onCall(args, outcome));
    const onEvent = (event: Event): void => this.#onEvent(event);
    this.#listeners.add(listener);
    for (const type of EVENTS) globalThis.addEventListener?.(type, onEvent, true);
    return () => {
      this.#draft?.lane.flush?.();
      this.#isComposing = false;
      this.#listeners.delete(listener);
      for (const type of EVENTS) globalThis.removeEventListener?.(type, onEvent, true);
      stopWatching();
      stopFollowing();
    };
  }

  /** Call it when the framework has rendered the field. */
  noteRendered(value: Value): void {
    if (value !== this.#shown) this.#restoreCaret?.();
    this.#restoreCaret = undefined;
    this.#shown = value;
  }

  /** Shows `value` at once, and settles as `send` does. */
  async set(binding: Binding<State, Value>, value: Value): Promise<void> {
    const draft = this.#draft?.belongsTo(binding) ? this.#draft : new Draft<State, Value>();
    draft.type(binding, value);
    draft.isAwaitingCall = false;
    draft.fragileInput = inputWithHiddenCaret(value);
    this.#isTyping = focusedElement()?.value !== undefined;
    this.#restoreCaret = undefined;
    this.#shown = value;
    await this.#showUntilSettled(draft, () => {
      this.#show(draft);
      const sending: Sending = { lane: binding.coalesce ? draft.lane : undefined, calls: [] };
      const result = runSending(sending, () => binding.send(value));
      if (isPromise(result)) return result;
      draft.isAwaitingCall = !sending.calls.length && draft.compareWithWorker() === 'unchanged';
      // Their failures are the business of `send`, which made these calls.
      return Promise.allSettled(sending.calls);
    });
  }

  async #showUntilSettled(draft: Draft<State, Value>, send: () => unknown): Promise<void> {
    draft.unsettled++;
    try {
      await send();
    } finally {
      draft.unsettled--;
      this.#endIfSettled();
    }
  }

  /** Another text would end an input method's composition, so the draft outlasts that too. */
  #endIfSettled(): void {
    const draft = this.#draft;
    if (!draft || draft.unsettled || this.#isComposing) return;
    if (draft.fragileInput && draft.fragileInput === focusedElement()) return;
    if (draft.isAwaitingCall) {
      // While the user may type on, another value may be the worker's answer to an earlier letter.
      const worker = draft.compareWithWorker();
      if (worker === 'unchanged' || (worker === 'other' && this.#isTyping)) return;
    }
    this.#restoreCaret = noteCaret(this.#shown);
    this.#show(undefined);
  }

  #show(draft: Draft<State, Value> | undefined): void {
    this.#draft = draft;
    for (const listener of this.#listeners) listener();
  }

  #onState(): void {
    if (this.#draft?.isForgotten) this.#show(undefined);
    else if (this.#draft) this.#endIfSettled();
    else this.#restoreCaret = noteCaret(this.#shown);
  }

  /** The call that a debounced `send` makes at last is known by the value that it carries. */
  #onCall(args: unknown[], outcome: Promise<unknown>): void {
    const draft = this.#draft;
    if (!draft?.isAwaitingCall || !carries(args, draft.typed.value)) return;
    draft.isAwaitingCall = false;
    void this.#showUntilSettled(draft, () => Promise.allSettled([outcome]));
  }

  #onEvent({ type }: Event): void {
    if (type === 'pagehide' || type === 'visibilitychange') return this.#draft?.lane.flush?.();
    this.#isComposing = type === 'compositionstart';
    if (type === 'focusout') this.#isTyping = false;
    // In a later task, as some browsers send the composition's last `input` after its end.
    if (this.#draft) setTimeout(() => this.#endIfSettled());
  }
}
