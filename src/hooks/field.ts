import type { Readable } from '../common/state/readable.js';
import { runSending, type Sending, watchCalls } from '../common/state/sending.js';
import { type Cancel, timer } from '../common/timer.js';
import { focusedElement, inputWithHiddenCaret, noteCaret } from './caret.js';
import { type Binding, Draft } from './draft.js';
import { followPage, isComposing, watchPage } from './page-events.js';

/** A `send` that has made no call is debounced, or has ignored the value. Only time tells which. */
const LONGEST_DEBOUNCE_MS = 1000;

const isPromise = (value: unknown): boolean => typeof (value as Promise<unknown>)?.then === 'function';

const carries = (args: unknown[], value: unknown): boolean =>
  args.some((arg) => arg === value || (typeof arg === 'object' && Object.values(arg ?? {}).includes(value)));

/** One `useField`: it decides whether the field shows a draft or the worker's value, and keeps the caret. */
export class Field<State, Value> {
  readonly #listeners = new Set<() => void>();
  #draft: Draft<State, Value> | undefined;
  /** Whether a form control has had the focus since the last letter. */
  #isTyping = false;
  readonly #watches: (() => void)[] = [];
  #shown: unknown;
  #restoreCaret: (() => void) | undefined;
  /** Set while the draft waits for its call, and the user cannot be typing. */
  #cancelExpiry: Cancel | undefined;

  /** What the field has to show in place of the worker's value, if anything. */
  typed(binding: Binding<State, Value>): { value: Value } | undefined {
    return this.#draft?.belongsTo(binding) ? this.#draft.typed : undefined;
  }

  /** Calls `listener` when the draft changes, and follows the model and the page meanwhile. */
  subscribe(model: Readable<State>, listener: () => void): () => void {
    const stopFollowing = model.subscribe(() => this.#onState());
    const stopFollowingPage = followPage();
    this.#listeners.add(listener);
    this.#updateWatch();
    return () => {
      this.#draft?.series.flush?.();
      this.#listeners.delete(listener);
      this.#updateWatch();
      stopFollowingPage();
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
    draft.caretlessInput = inputWithHiddenCaret(value);
    this.#isTyping = focusedElement()?.value !== undefined;
    this.#restoreCaret = undefined;
    this.#shown = value;
    await this.#showUntilSettled(draft, () => {
      this.#show(draft);
      const sending: Sending = { series: binding.coalesce ? draft.series : undefined, calls: [] };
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
    if (!draft || draft.unsettled || (this.#listeners.size > 0 && isComposing())) return;
    if (draft.caretlessInput && draft.caretlessInput === focusedElement()) return;
    if (draft.isAwaitingCall) {
      // While the user may type on, another value may be the worker's answer to an earlier letter.
      const worker = draft.compareWithWorker();
      if (worker === 'unchanged' || (worker === 'other' && this.#isTyping)) return this.#awaitCall();
    }
    this.#end();
  }

  #awaitCall(): void {
    if (this.#isTyping && typeof focusedElement()?.selectionStart === 'number') return;
    this.#cancelExpiry ??= timer(() => this.#end(), LONGEST_DEBOUNCE_MS);
  }

  #keepDraft(): void {
    this.#cancelExpiry?.();
    this.#cancelExpiry = undefined;
  }

  #end(): void {
    this.#restoreCaret = noteCaret(this.#shown);
    this.#show(undefined);
  }

  #show(draft: Draft<State, Value> | undefined): void {
    this.#keepDraft();
    this.#draft = draft;
    this.#updateWatch();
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
    this.#keepDraft();
    void this.#showUntilSettled(draft, () => Promise.allSettled([outcome]));
  }

  #onEvent(type: string): void {
    if (type === 'pagehide' || type === 'visibilitychange') return this.#draft?.series.flush?.();
    if (type === 'focusout') this.#isTyping = false;
    // In a later task, as some browsers send the composition's last `input` after its end.
    setTimeout(() => this.#endIfSettled());
  }

  /** Only a mounted field with a draft hears of calls and events, so a form of thousands costs no more. */
  #updateWatch(): void {
    if (!this.#draft || !this.#listeners.size) {
      for (const stop of this.#watches.splice(0)) stop();
    } else if (!this.#watches.length) {
      this.#watches.push(
        watchCalls((args, outcome) => this.#onCall(args, outcome)),
        watchPage((type) => this.#onEvent(type)),
      );
    }
  }
}
