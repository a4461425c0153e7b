// Only this very type can tell Redux Toolkit what a middleware adds to `dispatch`. No code of Redux is imported.
import type { Middleware } from 'redux';
import { isFunction, isObject } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { bindableOf } from '../../common/state/bindable.js';
import type { Action } from '../protocol.js';
import { MirroredStores } from './mirrored-stores.js';
import type { SliceModel } from './slice-client.js';

/** Redux Toolkit's listener middleware answers these itself, and has types for that. */
type ForReducers<Given> = Given extends { type: `listenerMiddleware/${string}` } ? never : Given;

// The compiler tries an overload with a literal type first. Without `_`, that of the thunk middleware could win.
type PromisingDispatch = <Given extends Action>(
  action: Given & ForReducers<Given>,
  _?: null,
) => Given & Promise<Given>;
type GuardedDispatch<ForWorker> = (action: ForWorker, _?: null) => Promise<void>;
type MixedDispatch = <Given extends Action>(action: Given, _?: null) => Given | Promise<void>;

interface MirrorSlice<State, Dispatch> {
  /** Put it where the slice's own reducer stood. */
  reducer(state: State | undefined, action: Action): State;
  /** Put it before the thunk middleware, with `prepend`. */
  middleware: Middleware<Dispatch>;
}

/**
 * Makes the Redux store of a worker, from `serveSlice`, one slice of the page's store. Each action also goes to the
 * worker. The page's `dispatch` returns a promise, which resolves when the slice shows the result.
 *
 * @example
 * const mirror = mirrorSlice(app.model('data', data.getInitialState()));
 * configureStore({ reducer: { ui, data: mirror.reducer }, middleware: (usual) => usual().prepend(mirror.middleware) });
 */
export function mirrorSlice<State>(model: SliceModel<State>): MirrorSlice<State, PromisingDispatch>;
/** Only the actions that `isForWorker` accepts go to the worker, and `dispatch` returns a promise only for those. */
export function mirrorSlice<State, ForWorker extends Action>(
  model: SliceModel<State>,
  isForWorker: (action: Action) => action is ForWorker,
): MirrorSlice<State, GuardedDispatch<ForWorker>>;
/** If `isForWorker` is no type guard, the compiler cannot tell for which actions `dispatch` returns a promise. */
export function mirrorSlice<State>(
  model: SliceModel<State>,
  isForWorker: (action: Action) => boolean,
): MirrorSlice<State, MixedDispatch>;
export function mirrorSlice<State>(
  model: SliceModel<State>,
  isForWorker?: (action: Action) => boolean,
): MirrorSlice<State, unknown> {
  const bindable = isObject(model) ? bindableOf(model) : undefined;
  demand(bindable, 'The first argument of mirrorSlice', "a model, such as app.model('ledger', initialState)");
  demand(
    model.getInitialState() !== undefined,
    'The model of mirrorSlice',
    'given an initial state, as Redux needs one',
  );
  demand(
    isForWorker === undefined || isFunction(isForWorker),
    'The second argument of mirrorSlice',
    'a function that takes an action',
  );
  const stores = new MirroredStores({ model, bindable, isForWorker, updateKey: Symbol('update') });
  return {
    reducer: (state, action) => stores.reduce(state, action) as State,
    middleware: (store) => stores.add(store),
  };
}
