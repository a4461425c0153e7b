import type { Reserved } from '../common/contract/contract.js';
import type { Readable } from '../common/state/readable.js';
import type { StatusState } from '../common/state/status.js';

export type { Readable };

export type HostState = StatusState;

type StateOf<ViewModel> = ViewModel extends { readonly store: { getState(): infer State } }
  ? State
  : undefined;

type MethodName<ViewModel> = {
  [Name in keyof ViewModel]-?: ViewModel[Name] extends (...args: never) => unknown ? Name : never;
}[keyof ViewModel];

/** The methods of a view-model, each returning a promise. */
type Calls<ViewModel> = {
  readonly [Name in Exclude<MethodName<ViewModel>, Reserved | 'store'>]: ViewModel[Name] extends (
    ...args: infer Args
  ) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** A view-model in a worker, as the page sees it: a mirror of its store's state, and its methods. */
export interface Model<ViewModel, State = StateOf<ViewModel>> extends Readable<State> {
  /** Each method keeps its identity, and needs no `this`. */
  readonly call: Calls<ViewModel>;
  getInitialState(): State;
}

type NameOf<Models> = keyof Awaited<Models> & string;

/** A worker that hosts view-models. Its state says whether it is running. */
export interface ModelHost<Models> extends Readable<HostState> {
  /** The model of that name. It has `initialState` until the worker's own state arrives. */
  model<Name extends NameOf<Models>>(
    name: Name,
    initialState: StateOf<Awaited<Models>[Name]>,
  ): Model<Awaited<Models>[Name]>;
  /** The model of that name. Its state is `undefined` until it arrives. */
  model<Name extends NameOf<Models>>(
    name: Name,
  ): Model<Awaited<Models>[Name], StateOf<Awaited<Models>[Name]> | undefined>;
  /** Starts the worker, unless it is running. It also starts a new one after a failure or `close()`. */
  start(): void;
  /** Rejects the calls that are under way, and terminates a dedicated worker. */
  close(): void;
  getInitialState(): HostState;
}
