import { bindableOf, type Renderer } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';

/** Subscribes a component to a model, and makes commands wait for its `renderer`. Returns what undoes both. */
export function followModel(
  readable: Readable<unknown>,
  renderer: Renderer,
  onChange: () => void,
): () => void {
  const removeRenderer = bindableOf(readable)?.addRenderer(renderer);
  const unsubscribe = readable.subscribe(onChange);
  return () => {
    unsubscribe();
    removeRenderer?.();
  };
}
