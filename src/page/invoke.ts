import { type ErrorCode, KRelayError } from '../common/error.js';
import { catchRejection } from '../common/reporting.js';
import { badMessage } from '../common/wire.js';
import type { Counts } from './feature-queue.js';
import { findMethod } from '../common/method-lookup.js';
import type { Monitor } from './monitor.js';
import type { Run } from './run.js';

/** Runs one command on an implementation, and counts and reports how it went. It never throws. */
export function invoke(impl: object, run: Run, index: number, monitor: Monitor): void {
  const { counts } = run.queue;
  // Counted first, so that the metrics add up inside the handler too.
  counts.delivered++;
  if (run.waited) counts.replayed++;
  run.terms?.onEnd?.();
  try {
    const args = run.argsAt(index);
    const signature = run.signatureAt(index);
    const method = findMethod(impl, signature[0]);
    if (args.length < signature[1]) return fail(run, index, counts, monitor, 'bad-message', badMessage());
    if (!method) return fail(run, index, counts, monitor, 'missing-method');
    const result = Reflect.apply(method, impl, args);
    if (result) watch(result, run, index, counts, monitor);
  } catch (cause) {
    return fail(run, index, counts, monitor, 'handler-failed', cause);
  }
  monitor.emitEach('deliver', run, index, 1);
}

// Apart from `invoke`, which would otherwise allocate this closure's scope for every command.
function watch(result: unknown, run: Run, index: number, counts: Counts, monitor: Monitor): void {
  catchRejection(result, (cause) => fail(run, index, counts, monitor, 'handler-failed', cause));
}

function fail(
  run: Run,
  index: number,
  counts: Counts,
  monitor: Monitor,
  code: ErrorCode,
  cause?: unknown,
): void {
  const feature = run.queue.name;
  const [method] = run.signatureAt(index);
  const problem =
    code === 'missing-method'
      ? 'is not a method of the implementation. Add it or, if it is inherited from Object or the DOM, wrap it.'
      : `failed. ${cause instanceof Error ? cause.message : 'See the cause.'}`;
  const origin = run.terms?.stack ? `\nDispatched from:\n${run.terms.stack}` : '';
  const error = new KRelayError(code, `${feature}.${method}() ${problem}${origin}`, {
    feature,
    method,
    cause,
  });
  counts.delivered--;
  counts.failed++;
  monitor.emitEach('error', run, index, 1, { error });
  monitor.report(error);
}
