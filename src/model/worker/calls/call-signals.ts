/** The worker's signals of one call. Each follows the page's signal with the same index. */
export class CallSignals {
  readonly #controllers = new Map<number, AbortController>();

  at(index: number): AbortSignal {
    return this.#controllerAt(index).signal;
  }

  /** It may come before the method has got its signals. */
  abort(index: number, reason: unknown): void {
    this.#controllerAt(index).abort(reason);
  }

  abortAll(reason: unknown): void {
    for (const controller of this.#controllers.values()) controller.abort(reason);
  }

  /** The index of the signal that has aborted with this very value, if any. */
  indexOfReason(value: unknown): number | undefined {
    for (const [index, { signal }] of this.#controllers) {
      if (signal.aborted && Object.is(signal.reason, value)) return index;
    }
    return undefined;
  }

  #controllerAt(index: number): AbortController {
    if (!this.#controllers.has(index)) this.#controllers.set(index, new AbortController());
    return this.#controllers.get(index)!;
  }
}
