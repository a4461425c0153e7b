type Listener = (event: { data: unknown }) => void;

/**
 * An endpoint for Comlink whose messages travel in KRelay's envelopes. The app's own Comlink can then share the
 * worker, and neither answers the other's calls.
 */
export class ComlinkEndpoint {
  readonly #listeners = new Set<Listener>();
  #send: ((packet: unknown, transfers: object[] | undefined) => boolean) | undefined;

  /** `send` returns whether the packet could be posted. */
  constructor(send: (packet: unknown, transfers: object[] | undefined) => boolean) {
    this.#send = send;
  }

  addEventListener(_type: string, listener: unknown): void {
    this.#listeners.add(listener as Listener);
  }

  removeEventListener(_type: string, listener: unknown): void {
    this.#listeners.delete(listener as Listener);
  }

  postMessage(packet: unknown, transfers?: object[]): void {
    // Comlink turns this into the call's rejection.
    if (this.#send?.(packet, transfers) === false) throw new Error('The message could not be posted.');
  }

  deliver(packet: unknown): void {
    for (const listener of this.#listeners) listener({ data: packet });
  }

  /** From now on, nothing passes either way. */
  cut(): void {
    this.#send = undefined;
    this.#listeners.clear();
  }
}
