import { isFunction, isObject } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { copyOf } from '../plain-data.js';
import type { Action } from '../protocol.js';
import { Receipt } from './receipt.js';
import { type LinkParts, MIRRORED, type Run, type Store, StoreLink, type Update } from './store-link.js';
import { Thunks } from './thunks.js';

type Dispatch = (action: unknown) => unknown;

/** What the later middleware has returned, and an outcome for each action that has gone to the worker meanwhile. */
interface Dispatched {
  result: unknown;
  outcomes: Promise<void>[];
}

const PREPEND = 'Write middleware: (usual) => usual().prepend(mirror.middleware)';

/** The key under which a trial thunk names the link that has sent it. */
const TRIAL_OF = /* @__PURE__ */ Symbol();

/** A middleware also sees thunks, and whatever else another middleware understands. */
function isAppAction(action: unknown): action is Action {
  return isObject(action) && typeof action.type === 'string' && action.type !== MIRRORED;
}

/** The mirror's middleware takes this thunk out. So it runs only if a thunk middleware stands before that. */
function checkOrder(store: Store, link: StoreLink): void {
  const trial = (): void =>
    demand(false, 'The middleware of mirrorSlice', `before the thunk middleware. ${PREPEND}`);
  store.dispatch(Object.assign(trial, { [TRIAL_OF]: link }) as never);
}

/** The reducer and the middleware of one mirror. An app may make several stores with them, as its tests do. */
export class MirroredStores {
  readonly #parts: LinkParts;
  /** The action that is passing through the middleware, with the reducer's runs so far. */
  #dispatching: { link: StoreLink; runs: Run[] } | undefined;
  /** The newest store. It gets an action that a later middleware has held back. */
  #newest: WeakRef<StoreLink> | undefined;
  /** What the reducer has returned for a store that is being made. */
  #first: unknown;
  /** The actions that the reducer has had. Redux DevTools gives it those again. */
  readonly #reduced = new WeakSet<Action>();

  constructor(parts: LinkParts) {
    this.#parts = parts;
  }

  /** The slice changes only by an update. Any other action is noted for the worker. */
  reduce(state: unknown, action: Action): unknown {
    const { model, updateKey } = this.#parts;
    const slice = state === undefined ? model.getInitialState() : state;
    const update = (action as Action & Record<symbol, Update | undefined>)[updateKey];
    if (update) return update(slice);
    if (/^@@(redux\/)?INIT/.test(action.type)) this.#first = slice;
    if (!isAppAction(action) || this.#isOfRedux(action)) return slice;
    // A reset gives an object of its own, so that the link can see whether the store has kept it.
    const result = state === undefined ? copyOf(slice) : slice;
    this.#note({ state, action, result });
    return result;
  }

  /** What a middleware does as its store is made. */
  add(store: Store): (next: Dispatch) => Dispatch {
    const first = this.#first;
    demand(first !== undefined, 'The reducer of mirrorSlice', 'in the store that has its middleware');
    this.#first = undefined;
    const link = new StoreLink(store, first, this.#parts);
    this.#newest = new WeakRef(link);
    const thunks = new Thunks(() => link.whenShown());
    let isOrderChecked = false;

    return (next) => (action) => {
      if (isFunction(action)) {
        if ((action as { [TRIAL_OF]?: StoreLink })[TRIAL_OF] === link) return undefined;
        return thunks.run(() => next(action));
      }
      if (!isAppAction(action)) return next(action);
      if (!isOrderChecked) checkOrder(store, link);
      isOrderChecked = true;
      const { result, outcomes } = this.#dispatch(action, next, store, link);
      if (!outcomes.length || !isAppAction(result)) return result;
      // The middleware of a second mirror has given its own receipt.
      const receipt =
        result instanceof Receipt ? Receipt.of(action, [...outcomes, result]) : Receipt.of(result, outcomes);
      thunks.note(receipt);
      return receipt;
    };
  }

  #dispatch(action: Action, next: Dispatch, store: Store, link: StoreLink): Dispatched {
    link.sync();
    const runs: Run[] = [];
    const before = store.getState();
    const outer = this.#dispatching;
    let result: unknown;
    this.#dispatching = { link, runs };
    this.#reduced.delete(action);
    try {
      result = next(action);
    } catch (error) {
      if (store.getState() === before) link.withdraw(runs);
      throw error;
    } finally {
      this.#dispatching = outer;
      link.sync();
    }
    return { result, outcomes: runs.flatMap(({ outcome }) => outcome ?? []) };
  }

  /** Redux runs the reducer by itself as it sets a store up. Redux DevTools has its own first action for that. */
  #isOfRedux({ type }: Action): boolean {
    return type.startsWith('@@redux/') || (type === '@@INIT' && !this.#dispatching);
  }

  #note(run: Run): void {
    const { state, action } = run;
    if (this.#dispatching) {
      this.#dispatching.runs.push(run);
      this.#dispatching.link.note(run);
    } else if (!this.#reduced.has(action)) {
      // An app may ask its root reducer for the initial state before it makes the store.
      const isSetUp = this.#newest || state === undefined;
      demand(isSetUp, 'The middleware of mirrorSlice', `in the store that has its reducer. ${PREPEND}`);
      const link = this.#newest?.deref();
      link?.note(run);
      link?.syncSoon();
    }
    this.#reduced.add(action);
  }
}
