import { isFunction } from '../common/checks/shapes.js';
import { demand } from '../common/errors/error.js';
import { guard, type Report } from '../common/errors/reporting.js';

/** The subscribers of one state. One that throws is reported, and harms no other. */
export class Listeners {
  readonly #subscriptions = new Set<() => unknown>();
  readonly #report: Report;

  constructor(report: Report) {
    this.#report = report;
  }

  add(listener: () => void): () => void {
    demand(isFunction(listener), 'A listener', 'a function');
    // A function of its own, so that one listener can subscribe twice.
    const subscription = (): unknown => listener();
    this.#subscriptions.add(subscription);
    return () => {
      this.#subscriptions.delete(subscription);
    };
  }

  notify(): void {
    for (const subscription of [...this.#subscriptions]) {
      if (this.#subscriptions.has(subscription)) guard(this.#report, 'A listener', subscription);
    }
  }
}
