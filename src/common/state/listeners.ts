import { isFunction } from '../checks/shapes.js';
import { demand } from '../errors/error.js';
import { guard, type Report } from '../errors/reporting.js';

/** A set of subscribers. One that throws is reported, and harms no other. */
export class Listeners<Event = void> {
  readonly #subscriptions = new Set<(event: Event) => unknown>();
  readonly #report: Report;
  readonly #name: string;

  /** `name` is what an error calls a listener. */
  constructor(report: Report, name = 'A listener') {
    this.#report = report;
    this.#name = name;
  }

  get size(): number {
    return this.#subscriptions.size;
  }

  add(listener: (event: Event) => unknown): () => void {
    demand(isFunction(listener), 'A listener', 'a function');
    // A function of its own, so that one listener can subscribe twice.
    const subscription = (event: Event): unknown => listener(event);
    this.#subscriptions.add(subscription);
    return () => {
      this.#subscriptions.delete(subscription);
    };
  }

  notify(event: Event): void {
    for (const subscription of [...this.#subscriptions]) {
      if (this.#subscriptions.has(subscription)) guard(this.#report, this.#name, () => subscription(event));
    }
  }
}
