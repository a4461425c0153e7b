// What the hooks and a model know of each other, beyond `Readable`.
import type { Readable } from './readable.js';

/** A component's word on the state that it has been told of. Until that is on the page, it returns a promise. */
export type Renderer = () => Promise<unknown> | undefined;

export interface Bindable {
  /** Makes commands wait for `renderer`, until the returned function is called. */
  addRenderer(renderer: Renderer): () => void;
}

export const BINDABLE: unique symbol = /* @__PURE__ */ Symbol();

/** Returns nothing for a `Readable` that is no model. */
export function bindableOf(readable: Readable<unknown>): Bindable | undefined {
  return (readable as { [BINDABLE]?: Bindable })[BINDABLE];
}
