import type { Clock } from '../../../common/clock.js';
import type { Renderer } from '../../../common/state/bindable.js';

/** A component that has not rendered by now holds commands up no longer. */
const RENDER_PATIENCE_MS = 2000;

/** Knows when the components of one host have rendered. It asks only the components of the models that have had news. */
export class Renderers {
  readonly #clock: Clock;
  readonly #ofModel = new WeakMap<object, Set<{ renderer: Renderer }>>();
  readonly #mayBeBehind = new Set<Set<{ renderer: Renderer }>>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** `model` is any object that stands for the component's model. */
  add(model: object, renderer: Renderer): () => void {
    const entry = { renderer };
    const entries = this.#ofModel.get(model) ?? new Set();
    this.#ofModel.set(model, entries.add(entry));
    this.#mayBeBehind.add(entries);
    return () => {
      entries.delete(entry);
      if (!entries.size) this.#mayBeBehind.delete(entries);
    };
  }

  noteTold(model: object): void {
    const entries = this.#ofModel.get(model);
    if (entries?.size) this.#mayBeBehind.add(entries);
  }

  /** Until each component has rendered all that it has been told of, it returns a promise. */
  whenRendered(): Promise<unknown> | undefined {
    const renderers = new Set(
      [...this.#mayBeBehind].flatMap((entries) => [...entries].map(({ renderer }) => renderer)),
    );
    this.#mayBeBehind.clear();
    const renders = [...renderers].flatMap((renderer) => renderer() ?? []);
    if (!renders.length) return undefined;
    return new Promise((resolve) => {
      const cancel = this.#clock.timer(() => resolve(undefined), RENDER_PATIENCE_MS);
      void Promise.allSettled(renders).then(resolve).then(cancel);
    });
  }
}
