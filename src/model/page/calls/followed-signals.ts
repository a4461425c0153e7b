import type { Send } from '../../../common/wire/channel.js';
import { packReason } from '../../common/parcels.js';
import type { HostMessage } from '../../common/protocol.js';

interface Followed {
  readonly signal: WeakRef<AbortSignal>;
  readonly onAbort: () => void;
}

/**
 * The page's signals that the worker follows, each under a number. A signal is followed until it aborts, or until the
 * garbage collector takes it, however long ago its call has settled.
 */
export class FollowedSignals {
  readonly #send: Send<HostMessage>;
  readonly #numbers = new WeakMap<AbortSignal, number>();
  readonly #followed = new Map<number, Followed>();
  readonly #collected = new FinalizationRegistry<number>((number) => this.#onCollected(number));
  /** The numbers of the collected signals, until the worker is told of them. */
  readonly #released: number[] = [];
  #lastNumber = 0;

  constructor(send: Send<HostMessage>) {
    this.#send = send;
  }

  /** Returns the signal's number. The signal must not have aborted. */
  follow(signal: AbortSignal): number {
    const known = this.#numbers.get(signal);
    if (known !== undefined && this.#followed.has(known)) return known;
    const number = ++this.#lastNumber;
    const followed = { signal: new WeakRef(signal), onAbort: this.#listenerFor(number) };
    this.#numbers.set(signal, number);
    this.#followed.set(number, followed);
    this.#collected.register(signal, number, followed);
    signal.addEventListener('abort', followed.onAbort);
    return number;
  }

  /** Call it when the worker's session has ended. The worker has then aborted its own signals. */
  forgetAll(): void {
    for (const number of this.#followed.keys()) this.#forget(number);
  }

  // A method of its own, so that the listener does not keep its signal alive.
  #listenerFor(number: number): Followed['onAbort'] {
    return () => {
      const reason: unknown = this.#followed.get(number)!.signal.deref()!.reason;
      this.#forget(number);
      this.#send({ kind: 'abort', signal: number, parcel: packReason(reason) });
    };
  }

  #onCollected(number: number): void {
    this.#forget(number);
    if (this.#released.push(number) > 1) return;
    void Promise.resolve().then(() => this.#send({ kind: 'release', signals: this.#released.splice(0) }));
  }

  #forget(number: number): void {
    const followed = this.#followed.get(number)!;
    this.#followed.delete(number);
    this.#collected.unregister(followed);
    followed.signal.deref()?.removeEventListener('abort', followed.onAbort);
  }
}
