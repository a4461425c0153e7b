import { unpackErrors } from '../../common/arguments/packed-errors.js';
import type { Parcel } from '../../common/arguments/parcel.js';
import { isFunction, isObject } from '../../common/checks/shapes.js';
import { demand, KRelayError } from '../../common/errors/error.js';
import type { Family } from '../common/family.js';
import { asError, packReason } from '../common/parcels.js';
import { instanceRelay } from './instance-relay.js';
import type { Outlet, SessionContext } from './state/outlet.js';
import { StateSender } from './state/state-sender.js';
import { type Served, serve } from './view-models.js';

type State =
  /** The factory is running. The calls that wait for it are in order. */
  | { name: 'opening'; waiting: (() => void)[] }
  | { name: 'open'; served: Served }
  /** The factory has thrown, or the instance has ended. */
  | { name: 'unusable'; error: Error };

/** One page's view-model of a family, from its factory's call to its end. */
export class Instance {
  readonly #number: number;
  readonly #name: string;
  readonly #context: SessionContext;
  readonly #outlet: Outlet;
  readonly #controller = new AbortController();
  #state: State = { name: 'opening', waiting: [] };
  #sender: StateSender | undefined;

  constructor(number: number, name: string, context: SessionContext, outlet: Outlet) {
    this.#number = number;
    this.#name = name;
    this.#context = context;
    this.#outlet = outlet;
  }

  open(family: Family<unknown, unknown, unknown> | undefined, { args, errors }: Parcel): void {
    const { signal } = this.#controller;
    const relay = instanceRelay(this.#context, signal);
    try {
      demand(
        family,
        `The family ${this.#name}`,
        `made with family(), and given to exposeModels(). For a plain view-model, write model('${this.#name}')`,
      );
      unpackErrors(args, errors);
      const [key, seed] = args;
      const made = family.openInstance(key, { signal, relay, seed });
      if (!isObject(made) || !isFunction(made.then)) return this.#serve(made);
      Promise.resolve(made)
        .then((viewModel) => this.#serve(viewModel))
        .catch((cause: unknown) => this.#fail(cause));
    } catch (cause) {
      this.#fail(cause);
    }
  }

  /** Runs `action` with the view-model: at once, or when the factory has returned. */
  async use(action: (served: Served) => unknown): Promise<unknown> {
    const state = this.#state;
    if (state.name === 'open') return action(state.served);
    if (state.name === 'unusable') throw state.error;
    return new Promise((resolve) => state.waiting.push(() => resolve(this.use(action))));
  }

  end(reason: KRelayError): void {
    this.#sender?.stop();
    this.#sender = undefined;
    this.#enter({ name: 'unusable', error: reason });
    this.#controller.abort(reason);
  }

  #serve(viewModel: unknown): void {
    if (this.#state.name !== 'opening') return;
    const served = serve(this.#name, viewModel);
    this.#sender = served.store && new StateSender(this.#number, this.#name, served.store, this.#outlet);
    this.#outlet.flush();
    this.#context.send({ kind: 'instance-opened', instance: this.#number, advice: served.advice });
    this.#enter({ name: 'open', served });
  }

  #fail(cause: unknown): void {
    const error = asError(cause);
    if (this.#state.name === 'opening') {
      this.#context.send({ kind: 'instance-failed', instance: this.#number, parcel: packReason(error) });
      this.#enter({ name: 'unusable', error });
    } else if (cause !== this.#controller.signal.reason && error.name !== 'AbortError') {
      const message = `The factory of ${this.#name} failed after its instance had ended. See the cause.`;
      this.#context.addOn.report(new KRelayError('callback-failed', message, { cause }));
    }
  }

  #enter(state: State): void {
    const before = this.#state;
    this.#state = state;
    if (before.name === 'opening') for (const resume of before.waiting) resume();
  }
}
