import { snapshot } from '../../../common/arguments/snapshot.js';
import { isFunction, isObject } from '../../../common/checks/shapes.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Factory } from '../../common/family.js';
import { textOfKey } from '../../common/keys.js';
import { asError, packReason } from '../../common/parcels.js';
import { type Served, serve } from '../calls/view-model.js';
import { StateSender } from '../state/state-sender.js';
import { instanceRelay } from './instance-relay.js';
import type { InstanceParts, Request } from './served-family.js';

export type AnyFactory = Factory<unknown, unknown, unknown>;

type State =
  /** The factory is running. The calls that wait for it are in order. */
  | { name: 'opening'; waiting: (() => void)[] }
  /** The factory runs again when the page asks for that, or makes a call. Only the page knows if it still holds it. */
  | { name: 'outdated'; waiting: (() => void)[] }
  | { name: 'open'; served: Served }
  /** The factory has thrown, or the instance has ended. */
  | { name: 'unusable'; error: Error };

/** One page's instance of a family, from its factory's first call to its end, through any reloads. */
export class Instance {
  readonly #name: string;
  readonly keyText: string;
  readonly #number: number;
  readonly #factory: AnyFactory;
  readonly #key: unknown;
  readonly #parts: InstanceParts;
  /** That of the factory's latest call. */
  #viewModelEnd = new AbortController();
  /** A reload leaves commands alone: a method may well show a toast, and then reload its own instance. */
  #commandsEnd = new AbortController();
  #state: State = { name: 'opening', waiting: [] };
  #sender: StateSender | undefined;

  constructor(request: Request, factory: AnyFactory, parts: InstanceParts) {
    this.#name = request.family;
    this.#number = request.instance;
    this.#factory = factory;
    this.#key = request.parcel.args[0];
    this.keyText = textOfKey(this.#key);
    this.#parts = parts;
  }

  open(seed: unknown): void {
    this.#runFactory(seed);
  }

  reopenIfOutdated(): void {
    if (this.#state.name !== 'outdated') return;
    this.#state = { name: 'opening', waiting: this.#state.waiting };
    this.#viewModelEnd = new AbortController();
    this.#runFactory(undefined);
  }

  /** Runs `action` with the view-model: at once, or when the factory has returned. */
  async use(action: (served: Served) => unknown): Promise<unknown> {
    const state = this.#state;
    if (state.name === 'open') return action(state.served);
    if (state.name === 'unusable') throw state.error;
    return new Promise((resolve) => {
      state.waiting.push(() => resolve(this.use(action)));
      this.reopenIfOutdated();
    });
  }

  /** Lets go of the view-model. Returns what aborts its signal. */
  outdate(isReset: boolean): () => void {
    const controllers = isReset ? [this.#viewModelEnd, this.#commandsEnd] : [this.#viewModelEnd];
    if (isReset) this.#commandsEnd = new AbortController();
    this.#stopSending();
    this.#state = { name: 'outdated', waiting: 'waiting' in this.#state ? this.#state.waiting : [] };
    const reason = new KRelayError('closed', `This instance has been ${isReset ? 'reset' : 'reloaded'}.`);
    return () => controllers.forEach((controller) => controller.abort(reason));
  }

  end(reason: KRelayError): void {
    this.#stopSending();
    this.#enter({ name: 'unusable', error: reason });
    this.#commandsEnd.abort(reason);
    this.#viewModelEnd.abort(reason);
  }

  #runFactory(seed: unknown): void {
    const { signal } = this.#viewModelEnd;
    const relay = instanceRelay(this.#parts.relay, this.#parts.connection, this.#commandsEnd.signal);
    try {
      // A copy, as the factory may change its key.
      const [key] = snapshot({ feature: this.#name, method: 'key' }, [this.#key], {}).args;
      const made = this.#factory(key, { signal, relay, seed });
      if (!isObject(made) || !isFunction(made.then)) return this.#serve(made, signal);
      Promise.resolve(made)
        .then((viewModel) => this.#serve(viewModel, signal))
        .catch((cause: unknown) => this.#fail(cause, signal));
    } catch (cause) {
      this.#fail(cause, signal);
    }
  }

  #serve(viewModel: unknown, signal: AbortSignal): void {
    if (signal.aborted) return;
    const served = serve(this.#name, viewModel);
    const { outlet, clock } = this.#parts;
    this.#sender = served.store && new StateSender(this.#number, this.#name, served.store, outlet, clock);
    outlet.flush();
    this.#parts.send({ kind: 'instance-opened', instance: this.#number, advice: served.advice });
    this.#enter({ name: 'open', served });
  }

  #fail(cause: unknown, signal: AbortSignal): void {
    const error = asError(cause);
    if (!signal.aborted) {
      const isAwaited = 'waiting' in this.#state && this.#state.waiting.length > 0;
      const parcel = packReason(error);
      this.#parts.send({ kind: 'instance-failed', instance: this.#number, parcel, isAwaited });
      this.#enter({ name: 'unusable', error });
    } else if (cause !== signal.reason && error.name !== 'AbortError') {
      const message = `The factory of ${this.#name} failed after its instance had ended. See the cause.`;
      this.#parts.report(new KRelayError('callback-failed', message, { cause }));
    }
  }

  #stopSending(): void {
    this.#sender?.stop();
    this.#sender = undefined;
  }

  #enter(state: State): void {
    const before = this.#state;
    this.#state = state;
    if ('waiting' in before) for (const resume of before.waiting) resume();
  }
}
