/** The worker's signals for one page. Each follows the page's signal with the same number, through any number of calls. */
export class PageSignals {
  readonly #controllers = new Map<number, AbortController>();

  get(number: number): AbortSignal {
    if (!this.#controllers.has(number)) this.#controllers.set(number, new AbortController());
    return this.#controllers.get(number)!.signal;
  }

  abort(number: number, reason: unknown): void {
    const controller = this.#controllers.get(number);
    this.#controllers.delete(number);
    controller?.abort(reason);
  }

  abortAll(reason: unknown): void {
    for (const number of this.#controllers.keys()) this.abort(number, reason);
  }

  /** The page has let go of these signals, so they can never abort. */
  release(numbers: number[]): void {
    for (const number of numbers) this.#controllers.delete(number);
  }
}

/** For each of a call's references, its signal, or nothing if that reference is a function. */
export type CallSignals = (AbortSignal | undefined)[];

/** The index of the signal that has aborted with this very value, if any. */
export function indexOfReason(signals: CallSignals, value: unknown): number | undefined {
  const index = signals.findIndex((signal) => signal?.aborted && Object.is(signal.reason, value));
  return index < 0 ? undefined : index;
}
