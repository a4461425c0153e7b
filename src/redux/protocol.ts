// What `mirrorSlice` and `serveSlice` say to each other. It travels as the calls of an ordinary view-model.

export interface Action {
  type: string;
}

/** A place in an action where something stood that cannot cross threads. The holder has no such key. */
export interface Gap {
  readonly holder: object;
  readonly key: string;
  /** Completes "The worker has read …", with the path and the reason. */
  readonly description: string;
}

/** Says how new a tab's slice is. */
export interface Version {
  /** The id of the worker that made the slice. */
  readonly worker: string;
  /** Rises with each change that a page makes, also from one worker to the next. */
  readonly revision: number;
}

/** What a page's store says to a worker before any action. */
export type Handover =
  /** The store has no slice of its own, and takes the worker's. */
  | { readonly kind: 'join' }
  /** The store was given this state, which replaces the worker's. After a reset it is `undefined`. */
  | { readonly kind: 'give'; readonly state: unknown }
  /** The store has this slice from a worker. A new worker starts from the newest such slice. */
  | { readonly kind: 'resume'; readonly state: unknown; readonly version: Version | undefined };

export interface SliceMethods {
  /** For `mirrorSlice`, which calls it at each start of a worker, and whenever the page's store is given a state. */
  handOver(handover: Handover): Version;
  /** Dispatches the action to the worker's store. It resolves with the slice's revision. */
  dispatch(action: Action, gaps?: Gap[]): Promise<number>;
}
