// Only this very type can tell Redux Toolkit what a middleware adds to `dispatch`. No code of Redux is imported.
import type { Middleware } from 'redux';
import { isFunction, isObject } from '../common/checks/shapes.js';
import { demand } from '../common/errors/error.js';
import { type Bindable, bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';

interface Action {
  type: string;
}

/** A model whose view-model has the `dispatch` of its store. */
interface StoreModel<State> extends Readable<State> {
  readonly call: { dispatch(action: never): Promise<unknown> };
}

// The compiler tries an overload with a literal type first. Without `_`, that of the thunk middleware would always win.
type PromisingDispatch<ForWorker> = (action: ForWorker, _?: null) => Promise<void>;
type MixedDispatch = <Given extends Action>(action: Given, _?: null) => Given | Promise<void>;

interface MirrorSlice<State, Dispatch> {
  /** Put it where the slice's own reducer stood. */
  reducer(state: State | undefined, action: Action): State;
  middleware: Middleware<Dispatch>;
}

/** It has no payload, so that Redux's checks and loggers do not walk the state twice. */
const MIRRORED = 'krelay/mirrored';

/** Redux has no event for the end of a store. So a store follows its model until the store is collected. */
const collected = /* @__PURE__ */ new FinalizationRegistry<() => void>((unsubscribe) => unsubscribe());

function followWeakly(model: Bindable, store: WeakRef<{ dispatch(action: Action): unknown }>): void {
  const unsubscribe = model.follow(() => store.deref()?.dispatch({ type: MIRRORED }));
  collected.register(store.deref()!, unsubscribe);
}

/** A middleware also sees thunks, and whatever else another middleware understands. */
function isAppAction(action: unknown): action is Action {
  return (
    typeof action === 'object' &&
    isObject(action) &&
    typeof action.type === 'string' &&
    action.type !== MIRRORED
  );
}

/**
 * Makes the Redux store of a worker one slice of the page's store. An action that `isForWorker` accepts also goes to
 * the worker. The page's `dispatch` then returns a promise, which resolves when the slice shows the result.
 *
 * @example
 * const data = mirrorSlice(app.model('ledger', initialData), isAnyOf(added, removed));
 * configureStore({ reducer: { ui, data: data.reducer }, middleware: (usual) => usual().concat(data.middleware) });
 */
export function mirrorSlice<State, ForWorker extends Action>(
  model: StoreModel<State>,
  isForWorker: (action: Action) => action is ForWorker,
): MirrorSlice<State, PromisingDispatch<ForWorker>>;
/** If `isForWorker` is no type guard, the compiler cannot tell for which actions `dispatch` returns a promise. */
export function mirrorSlice<State>(
  model: StoreModel<State>,
  isForWorker: (action: Action) => boolean,
): MirrorSlice<State, MixedDispatch>;
export function mirrorSlice<State>(
  model: StoreModel<State>,
  isForWorker: (action: Action) => boolean,
): MirrorSlice<State, unknown> {
  const bindable = isObject(model) ? bindableOf(model) : undefined;
  demand(bindable, 'The first argument of mirrorSlice', "a model, such as app.model('ledger', initialState)");
  demand(
    model.getState() !== undefined,
    'The model of mirrorSlice',
    'given an initial state, as Redux needs one',
  );
  demand(isFunction(isForWorker), 'The second argument of mirrorSlice', 'a function that takes an action');

  async function send(action: Action): Promise<void> {
    await model.call.dispatch(action as never);
  }

  const middleware: Middleware = (store) => {
    followWeakly(bindable, new WeakRef(store));
    return (next) => {
      const dispatch = (action: unknown): unknown => {
        if (!isAppAction(action) || !isForWorker(action)) return next(action);
        // First, so that the worker gets it before any action or call with which the page reacts to it.
        const shown = send(action);
        next(action);
        return shown;
      };
      // Redux keeps this function for as long as the store lives, and may not keep `store`.
      return Object.assign(dispatch, { store });
    };
  };

  // Neither a preloaded state nor a root reducer that resets can make the slice differ from the model.
  return { reducer: () => model.getState(), middleware };
}
