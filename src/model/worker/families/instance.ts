import { snapshot } from '../../../common/arguments/snapshot.js';
import { isFunction, isObject } from '../../../common/checks/shapes.js';
import { KRelayError } from '../../../common/errors/error.js';
import type { Factory } from '../../common/family.js';
import { textOfKey } from '../../common/keys.js';
import { asError, packReason } from '../../common/parcels.js';
import { type Served, serve } from '../calls/view-model.js';
import { StateSender } from '../state/state-sender.js';
import { instanceRelay } from './instance-relay.js';
import type { InstanceParts, OpenRequest } from './served-family.js';

export type AnyFactory = Factory<unknown, unknown, unknown>;

/** Reloads give up at most this many runs of a factory in a row. The next run finishes, and serves what has waited. */
const MAX_ABANDONED_RUNS = 2;

/** For each call that waits, in order, the function that tries the call again. */
type Waiting = (() => void)[];

type State =
  /** The factory is running. */
  | { name: 'opening'; waiting: Waiting }
  /** The factory is running, and a reload has come. The calls from before it get this run, and the `waiting` get the next. */
  | { name: 'finishing'; earlier: Waiting; waiting: Waiting }
  /**
   * The factory runs again when the page asks for that, or makes a call. Only the page knows whether it still holds
   * the instance.
   */
  | { name: 'outdated'; waiting: Waiting }
  | { name: 'open'; served: Served }
  /** The factory has thrown, or the instance has ended. */
  | { name: 'unusable'; error: Error };

const waitingIn = (state: State): Waiting => [
  ...('earlier' in state ? state.earlier : []),
  ...('waiting' in state ? state.waiting : []),
];

/** One page's instance of a family, from its factory's first call to its end, through any reloads. */
export class Instance {
  readonly #name: string;
  readonly keyText: string;
  readonly #number: number;
  readonly #factory: AnyFactory;
  readonly #key: unknown;
  readonly #parts: InstanceParts;
  /** Aborts the signal that was passed to the latest call of the factory. */
  #viewModelEnd = new AbortController();
  /** A reload leaves commands alone: a method may well show a toast, and then reload its own instance. */
  readonly #commandsEnd = new AbortController();
  #state: State = { name: 'opening', waiting: [] };
  #sender: StateSender | undefined;
  #abandonedRuns = 0;

  constructor(request: OpenRequest, factory: AnyFactory, parts: InstanceParts) {
    this.#name = request.family;
    this.#number = request.instance;
    this.#factory = factory;
    this.#key = request.parcel.args[0];
    this.keyText = textOfKey(this.#key);
    this.#parts = parts;
  }

  /** If `readSeed` throws, the instance fails. */
  open(readSeed?: () => unknown): void {
    this.#runFactory(readSeed);
  }

  reopenIfOutdated(): void {
    if (this.#state.name !== 'outdated') return;
    this.#state = { name: 'opening', waiting: this.#state.waiting };
    this.#viewModelEnd = new AbortController();
    this.#runFactory();
  }

  /** Runs the call at once, or when the factory has returned. */
  async use(action: (served: Served) => unknown): Promise<unknown> {
    const state = this.#state;
    if (state.name === 'open') return action(state.served);
    if (state.name === 'unusable') throw state.error;
    return new Promise((resolve) => {
      state.waiting.push(() => resolve(this.use(action)));
      this.reopenIfOutdated();
    });
  }

  /** Returns the function that aborts the old view-model's signal. */
  reload(): () => void {
    const state = this.#state;
    if (state.name === 'opening' && this.#abandonedRuns++ >= MAX_ABANDONED_RUNS) {
      this.#state = { name: 'finishing', earlier: state.waiting, waiting: [] };
    }
    return this.#state.name === 'finishing' ? () => {} : this.#invalidate(waitingIn(state));
  }

  end(reason: KRelayError): void {
    this.#stopSending();
    this.#enter({ name: 'unusable', error: reason });
    this.#commandsEnd.abort(reason);
    this.#viewModelEnd.abort(reason);
  }

  /** Lets go of the view-model. Returns the function that aborts the view-model's signal. */
  #invalidate(waiting: Waiting): () => void {
    const viewModelEnd = this.#viewModelEnd;
    this.#stopSending();
    this.#state = { name: 'outdated', waiting };
    return () => viewModelEnd.abort(new KRelayError('closed', 'This instance has been reloaded.'));
  }

  #runFactory(readSeed?: () => unknown): void {
    const { signal } = this.#viewModelEnd;
    const relay = instanceRelay(this.#parts.relay, this.#parts.connection, this.#commandsEnd.signal);
    try {
      // A copy, as the factory may change its key.
      const [key] = snapshot({ feature: this.#name, method: 'key' }, [this.#key], {}).args;
      const made = this.#factory(key, { signal, relay, seed: readSeed?.() });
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
    this.#sender?.sync();
    outlet.flushTold(true);
    this.#parts.send({ kind: 'instance-opened', instance: this.#number, advice: served.advice });
    this.#endRun({ name: 'open', served });
  }

  #fail(cause: unknown, signal: AbortSignal): void {
    const error = asError(cause);
    if (!signal.aborted) {
      const isAwaited =
        (this.#state.name === 'finishing' ? this.#state.earlier : waitingIn(this.#state)).length > 0;
      const parcel = packReason(error);
      this.#parts.send({ kind: 'instance-failed', instance: this.#number, parcel, isAwaited });
      this.#endRun({ name: 'unusable', error });
    } else if (cause !== signal.reason && error.name !== 'AbortError') {
      const message = `The factory of ${this.#name} failed after its instance had ended. See the cause.`;
      this.#parts.report(new KRelayError('callback-failed', message, { cause }));
    }
  }

  #endRun(outcome: State): void {
    const before = this.#state;
    this.#abandonedRuns = 0;
    if (before.name !== 'finishing') return this.#enter(outcome);
    this.#state = outcome;
    for (const resume of before.earlier) resume();
    // One of those calls may have reloaded the instance.
    if (this.#state === outcome) {
      this.#parts.flush();
      this.#parts.send({ kind: 'instance-outdated', instance: this.#number });
      this.#invalidate([])();
    }
    for (const resume of before.waiting) resume();
  }

  #stopSending(): void {
    this.#sender?.stop();
    this.#sender = undefined;
  }

  #enter(state: State): void {
    const before = this.#state;
    this.#state = state;
    for (const resume of waitingIn(before)) resume();
  }
}
