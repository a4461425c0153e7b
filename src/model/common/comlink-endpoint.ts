type Listener = (event: { data: unknown }) => void;

/**
 * An endpoint for Comlink whose messages travel on the channel. The app's own Comlink can then share the worker, and
 * neither answers the other's calls.
 */
export class ComlinkEndpoint {
  /** Returns whether the packet could be posted. While it is missing, what Comlink posts goes nowhere. */
  send: ((packet: unknown) => boolean) | undefined;
  #listener: Listener | undefined;

  addEventListener(_type: string, listener: unknown): void {
    this.#listener = listener as Listener;
  }

  removeEventListener(): void {
    this.#listener = undefined;
  }

  postMessage(packet: unknown): void {
    // Comlink turns this into the call's rejection.
    if (this.send?.(packet) === false) throw new Error('The message could not be posted.');
  }

  deliver(packet: unknown): void {
    this.#listener?.({ data: packet });
  }
}
