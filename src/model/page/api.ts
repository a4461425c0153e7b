import type { Readable } from '../../common/state/readable.js';
import type { StatusState } from '../../common/state/status.js';
import type { Family } from '../common/family.js';
import type { Calls } from './calls/call-types.js';
import type { Mirrored } from './state/state-types.js';

export type { Readable };

export type HostState = StatusState;

type StateOf<ViewModel> = ViewModel extends { readonly store: { getState(): infer State } }
  ? Mirrored<State>
  : undefined;

/** A view-model in a worker, as the page sees it: a mirror of its store's state, and its methods. */
export interface Model<ViewModel, State = StateOf<ViewModel>> extends Readable<State> {
  /** Each method keeps its identity, and needs no `this`. */
  readonly call: Calls<ViewModel>;
  /** How far the model has come, in a host's words. */
  readonly status: Required<Readable<StatusState<Error>>>;
  getInitialState(): State;
  /**
   * Resolves once the worker's state is on the page. It is the same promise until the model opens anew. An instance
   * with no subscriber then waits 10 s for its first.
   */
  ready(): Promise<void>;
  /** Opens a model that has failed once more. If its host has ended, that starts again. */
  retry(): void;
}

/** Gives the instance of a family for a key. That opens nothing until the instance is used. */
export interface ModelFamily<Key, ViewModel, State = StateOf<ViewModel>, Seed = StateOf<ViewModel>> {
  /** A family whose factory takes no key is called with none. */
  (...key: undefined extends Key ? [] : [key: Key]): Model<ViewModel, State>;
  (key: Key, options: { seed: Seed }): Model<ViewModel>;
  /** A `seed` is shown until the instance's own state arrives, and the factory gets it. */
  (key: Key, options?: { seed?: Seed | undefined }): Model<ViewModel, State>;
}

interface FamilyOptions {
  /** How long an instance stays open after its last use. With 0, it ends with its screen. The default is 5,000. */
  keepMs?: number;
}

// With `Extract`, an error lists the names, and not the types of all models.
type FamilyName<Models> = Extract<
  {
    [Name in keyof Awaited<Models> & string]: 0 extends 1 & Awaited<Models>[Name]
      ? never
      : Awaited<Models>[Name] extends Family
        ? Name
        : never;
  }[keyof Awaited<Models> & string],
  string
>;

type NameOf<Models> = Exclude<keyof Awaited<Models> & string, FamilyName<Models>>;

// No real name has these forms. The two types only show their advice in the compiler's error.
type UseFamily<Name extends string> = Name extends string
  ? `${Name} is a family: write family('${Name}')`
  : never;
type UseModel<Name extends string> = Name extends string
  ? `${Name} is no family: write model('${Name}')`
  : never;

type InstanceOf<Made> = Made extends Family<never, infer ViewModel> ? ViewModel : never;

type FamilyOf<Made, Missing> =
  Made extends Family<infer Key, infer ViewModel, infer Seed>
    ? ModelFamily<Key, ViewModel, StateOf<ViewModel> | Missing, StateOf<ViewModel> & Mirrored<Seed>>
    : never;

/** A worker that hosts view-models. Its state says whether it is running. */
export interface ModelHost<Models> extends Readable<HostState> {
  /** The model of that name. It has `initialState` until the worker's own state arrives. */
  model<Name extends NameOf<Models>>(
    name: Name | UseFamily<FamilyName<Models>>,
    initialState: StateOf<Awaited<Models>[Name]>,
  ): Model<Awaited<Models>[Name]>;
  /** The model of that name. Its state is `undefined` until it arrives. */
  model<Name extends NameOf<Models>>(
    name: Name | UseFamily<FamilyName<Models>>,
  ): Model<Awaited<Models>[Name], StateOf<Awaited<Models>[Name]> | undefined>;
  /** The family of that name. An instance has `initialState` until its own state arrives. */
  family<Name extends FamilyName<Models>>(
    name: Name | UseModel<NameOf<Models>>,
    initialState: StateOf<InstanceOf<Awaited<Models>[Name]>>,
    options?: FamilyOptions,
  ): FamilyOf<Awaited<Models>[Name], never>;
  /** The family of that name. An instance's state is `undefined` until it arrives. */
  family<Name extends FamilyName<Models>>(
    name: Name | UseModel<NameOf<Models>>,
    initialState?: undefined,
    options?: FamilyOptions,
  ): FamilyOf<Awaited<Models>[Name], undefined>;
  /** Starts the worker, unless it is running. It also starts a new one after a failure or `close()`. */
  start(): void;
  /** Rejects the calls that are under way, and terminates a dedicated worker. */
  close(): void;
  /**
   * For a change of user. It ends the worker, and forgets all that has come from that worker: states, seeds, drafts, calls and
   * commands. The next worker starts from nothing.
   *
   * @example
   * account.subscribe('user', () => app.reset());
   */
  reset(): void;
  getInitialState(): HostState;
}
