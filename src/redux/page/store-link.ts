import { isObject } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { guard } from '../../common/errors/reporting.js';
import type { Bindable } from '../../common/state/bindable.js';
import { areEqual, findPath, readPath } from '../plain-data.js';
import type { Action } from '../protocol.js';
import { SliceClient, type SliceModel } from './slice-client.js';

/** The type of the action by which the slice changes. */
export const MIRRORED = 'krelay/mirrored';

/** What that action does to the slice. It stands under a symbol, so that Redux's checks and loggers pass it by. */
export type Update = (state: unknown) => unknown;

/** One run of the mirror's reducer, which the worker's reducer has to repeat. */
export interface Run {
  readonly state: unknown;
  readonly action: Action;
  readonly result: unknown;
  /** Set once the action has been sent. */
  outcome?: Promise<void>;
}

export interface Store {
  getState(): unknown;
  dispatch(action: Action): unknown;
}

export interface LinkParts {
  model: SliceModel;
  bindable: Bindable;
  isForWorker: ((action: Action) => boolean) | undefined;
  /** The key of the `Update` in this mirror's actions. */
  updateKey: symbol;
}

/** Around a slice, redux-persist hands the reducer a shallow copy at each action. */
const isSame = (first: unknown, second: unknown): boolean => areEqual(first, second, 1);

/** Redux has no event for the end of a store. So a store follows its model until the store is collected. */
const collected = /* @__PURE__ */ new FinalizationRegistry<(() => void)[]>((ends) => {
  for (const end of ends) end();
});

function followWeakly(bindable: Bindable, link: WeakRef<StoreLink>): void {
  const sync = (): void => link.deref()?.sync();
  collected.register(link.deref()!, [
    // It may start the worker, and must come before any listener: a store that is being made takes no action.
    bindable.follow(sync),
    bindable.status.subscribe(sync),
    bindable.beforeCall(() => link.deref()?.forward()),
  ]);
}

/**
 * Ties one store of the page to the worker. The worker repeats what the mirror's reducer was asked to do, and not
 * what was dispatched: a middleware or a root reducer may change an action, hold it back, or make several of it.
 */
export class StoreLink {
  readonly #store: Store;
  readonly #parts: LinkParts;
  readonly #client: SliceClient;
  /** The runs that are yet to be sent. */
  readonly #runs: Run[] = [];
  /** The slice as the client knows it. */
  #known: unknown;
  /** The slice as the store has it. It differs from `#known` if the store has been given a state. */
  #found: unknown;
  /** Where the root state has the slice. If that is not known, the root stands for the slice. */
  readonly #path: string[];
  /** What stood at that path when `#found` was last true. */
  #atPath: unknown;
  /** Set by an update, until `#atPath` has been read again. */
  #isUpdated = false;
  #isForwarding = false;

  /** `first` is what the mirror's reducer returned as the store was made. */
  constructor(store: Store, first: unknown, parts: LinkParts) {
    const { model, bindable } = parts;
    const path = isObject(first) ? findPath(store.getState(), first) : [];
    this.#store = store;
    this.#parts = parts;
    this.#known = model.getInitialState();
    this.#found = first;
    this.#path = path ?? [];
    this.#atPath = path && readPath(store.getState(), path);
    this.#client = new SliceClient(model, bindable, () => this.#syncSafely());
    followWeakly(bindable, new WeakRef(this));
    this.syncSoon();
  }

  note(run: Run): void {
    this.#runs.push(run);
  }

  /** The root reducer has thrown, so the store has kept nothing of these runs. */
  withdraw(runs: Run[]): void {
    const kept = this.#runs.filter((run) => !runs.includes(run));
    this.#runs.splice(0, Infinity, ...kept);
  }

  /** Resolves when the slice shows all that has been dispatched so far. It never rejects. */
  whenShown(): Promise<void> {
    this.#syncSafely();
    return this.#client.idle;
  }

  /** Tells the worker what has happened in the store, and the store what has happened in the worker. */
  sync(): void {
    this.forward();
    if (this.#isForwarding) return;
    const { slice } = this.#client;
    if (isSame(slice, this.#known)) return;
    this.#update(slice);
    this.forward();
  }

  syncSoon(): void {
    void Promise.resolve().then(() => this.#syncSafely());
  }

  /** Sends the worker the actions that the reducer has had, and any state that the store has been given. */
  forward(): void {
    if (this.#isForwarding) return;
    if (this.#mayHaveBeenGiven()) this.#update(this.#known);
    this.#isForwarding = true;
    try {
      // A call may reach the app's own listeners, which may dispatch.
      while (this.#runs.length) this.#runs.splice(0).forEach((run) => this.#send(run));
      if (!isSame(this.#found, this.#known)) this.#give(this.#found, this.#found);
      this.#client.connect();
    } finally {
      this.#isForwarding = false;
    }
  }

  #syncSafely(): void {
    guard(this.#parts.bindable.report, 'Updating the slice', () => this.sync());
  }

  /** A root reducer can replace the slice before the mirror's reducer has run, or after, or without running it. */
  #mayHaveBeenGiven(): boolean {
    const atPath = readPath(this.#store.getState(), this.#path);
    const wasUpdated = this.#isUpdated;
    const hasMoved = atPath !== this.#atPath;
    this.#isUpdated = false;
    this.#atPath = atPath;
    return !wasUpdated && (hasMoved || this.#runs.some(({ state }) => !this.#isKnown(state)));
  }

  #isKnown(state: unknown): boolean {
    return state !== undefined && isSame(state, this.#known);
  }

  /** Finds out what slice the store has. Unless that is a new one, the store then shows `slice`. */
  #update(slice: unknown): void {
    let update: Update = (state) => {
      const isShown = isSame(state, this.#known) && !isSame(state, slice);
      if (isShown) this.#known = slice;
      this.#found = isShown ? slice : state;
      this.#isUpdated = true;
      // Redux DevTools runs old actions again.
      update = (replayed) => (isShown ? slice : replayed);
      return update(state);
    };
    const first = update;
    this.#store.dispatch({ type: MIRRORED, [this.#parts.updateKey]: (state: unknown) => update(state) });
    demand(
      update !== first,
      'The reducer of mirrorSlice',
      `in the store, and be given each ${MIRRORED} action`,
    );
  }

  #send(run: Run): void {
    const { state, action, result } = run;
    const { isForWorker } = this.#parts;
    if (!this.#isKnown(state)) {
      if (!this.#isKept(result)) return;
      this.#give(state, result);
    }
    // On a server, only an action that is known to be for the worker may start one.
    if (!isForWorker && this.#client.isIdle) run.outcome = Promise.resolve();
    else if (!isForWorker || isForWorker(action)) run.outcome = this.#client.dispatch(action);
  }

  /** A root reducer may throw a result away. If that equals the old slice, only its identity tells. */
  #isKept(result: unknown): boolean {
    return isSame(result, this.#known) ? Object.is(result, this.#found) : isSame(result, this.#found);
  }

  #give(state: unknown, slice: unknown): void {
    this.#known = slice;
    this.#client.give(state, slice);
  }
}
