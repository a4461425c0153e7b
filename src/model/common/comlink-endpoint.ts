type Listener = (event: { data: unknown }) => void;

/**
 * The endpoint that Comlink gets for one call. Its messages travel on the channel, so the app's own Comlink can share
 * the worker. Calls share no endpoint, as Comlink tells them apart by `Math.random`, which screenshot tests fix.
 */
export class ComlinkEndpoint {
  #listener: Listener | undefined;
  #send: ((packet: unknown) => boolean) | undefined;

  /** `send` returns whether the packet could be posted. */
  constructor(send: (packet: unknown) => boolean) {
    this.#send = send;
  }

  addEventListener(_type: string, listener: unknown): void {
    this.#listener = listener as Listener;
  }

  removeEventListener(): void {
    this.#listener = undefined;
  }

  postMessage(packet: unknown): void {
    // Comlink turns this into the call's rejection.
    if (this.#send?.(packet) === false) throw new Error('The message could not be posted.');
  }

  deliver(packet: unknown): void {
    this.#listener?.({ data: packet });
  }

  /** From now on, nothing passes either way. */
  cut(): void {
    this.#send = undefined;
    this.#listener = undefined;
  }
}
