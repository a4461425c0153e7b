// What the hooks and `mirrorSlice` know of a model, beyond `Readable`.
import type { Report } from '../errors/reporting.js';
import type { Readable } from './readable.js';
import type { StatusState } from './status.js';

/** A component's word on the state that it has been told of. Until that is on the page, it returns a promise. */
export type Renderer = () => Promise<unknown> | undefined;

export interface Bindable {
  /** Like `subscribe`, but it starts no worker on a server. It is for what subscribes as soon as its module loads. */
  follow(listener: () => void): () => void;
  /** Makes commands wait for `renderer`, until the returned function is called. */
  addRenderer(renderer: Renderer): () => void;
  /** A component has been removed, but stays subscribed until the returned function is called. */
  noteRemoval(): () => void;
  /** Who follows this one starts nothing, and does not count as having heard of a failure. */
  readonly status: Readable<StatusState<unknown>>;
  /** Whether it shows the worker's state, and not its initial state or a seed. */
  hasState(): boolean;
  /** Why the latest state could not be sent, if that is all that the status `failed` means. Calls then still work. */
  stateFailure(): Error | undefined;
  /** Replaced at each reset, so that a draft can tell that it is stale. */
  owner(): object;
  /** Runs `listener` ahead of each call to any model of the same host, until the returned function is called. */
  beforeCall(listener: () => void): () => void;
  /** Hands an error to the `onError` of the host's relay. */
  report: Report;
}

export const BINDABLE: unique symbol = /* @__PURE__ */ Symbol();

/** Returns nothing for a `Readable` that is no model. */
export function bindableOf(readable: Readable<unknown>): Bindable | undefined {
  return (readable as { [BINDABLE]?: Bindable })[BINDABLE];
}
