import { closeResources } from '../../common/arguments/resources.js';
import { findMethod } from '../../common/contract/method-lookup.js';
import { type ErrorCode, KRelayError } from '../../common/errors/error.js';
import { catchRejection } from '../../common/errors/reporting.js';
import { badMessage } from '../../common/wire/wire.js';
import type { Monitor } from '../diagnostics/monitor.js';
import type { Counts } from '../queue/feature-queue.js';
import type { WaitingRun } from '../queue/waiting-run.js';

/** Runs commands on implementations, and counts and reports how each went. */
export class Invoker {
  /** Whether a handler is running. */
  isBusy = false;
  readonly #monitor: Monitor;

  constructor(monitor: Monitor) {
    this.#monitor = monitor;
  }

  /** Runs the command at `index` of the run. It never throws. */
  invoke(impl: object, run: WaitingRun, index: number, counts: Counts): void {
    this.isBusy = true;
    // Counted first, so that the metrics add up inside the handler too.
    counts.delivered++;
    if (run.waited) counts.replayed++;
    run.options?.onEnd?.();
    try {
      this.#callHandler(impl, run, index, counts);
    } catch (cause) {
      this.#fail(run, index, counts, 'handler-failed', cause);
    }
    this.isBusy = false;
  }

  #callHandler(impl: object, run: WaitingRun, index: number, counts: Counts): void {
    try {
      run.options?.unpack?.();
    } catch (cause) {
      this.#fail(run, index, counts, 'unsendable', cause);
      return closeResources(run.options?.resources);
    }
    const args = run.argsAt(index);
    const { method, arity } = run.signatureAt(index);
    const handler = findMethod(impl, method);
    if (args.length < arity) return this.#fail(run, index, counts, 'bad-message', badMessage());
    if (!handler) {
      this.#fail(run, index, counts, 'missing-method');
      return closeResources(run.options?.resources);
    }
    const result = Reflect.apply(handler, impl, args);
    if (result) this.#watch(result, run, index, counts);
    this.#monitor.emitEach('deliver', run, index, 1);
  }

  // A method of its own, so that only a handler which returns something pays for the closure.
  #watch(result: unknown, run: WaitingRun, index: number, counts: Counts): void {
    catchRejection(result, (cause) => this.#fail(run, index, counts, 'handler-failed', cause));
  }

  #fail(run: WaitingRun, index: number, counts: Counts, code: ErrorCode, cause?: unknown): void {
    const { feature, options } = run;
    const { method } = run.signatureAt(index);
    const problem =
      code === 'missing-method'
        ? 'is not a method of the implementation. Add it or, if it is inherited from Object or the DOM, wrap it.'
        : `failed. ${cause instanceof Error ? cause.message : 'See the cause.'}`;
    const origin = options?.stack ? `\nDispatched from:\n${options.stack}` : '';
    const error = new KRelayError(code, `${feature}.${method}() ${problem}${origin}`, {
      feature,
      method,
      cause,
    });
    counts.delivered--;
    counts.failed++;
    this.#monitor.emitEach('error', run, index, 1, { error });
    this.#monitor.report(error);
  }
}
