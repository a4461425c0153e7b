import { checkOptions, DURATION, FLAG, FUNCTION, isLimit, type Rules, SIGNAL } from '../checks/options.js';
import { isBoolean, isFunction, isObject, isString } from '../checks/shapes.js';
import type { DispatchOptions, SharedOptions } from './dispatcher.js';

const DISPATCH_RULES: Rules<DispatchOptions> = {
  priority: { check: Number.isFinite, expected: 'a finite number' },
  sticky: FLAG,
  coalesce: { check: (value) => isBoolean(value) || isString(value), expected: 'true, false or a string' },
  expiryMs: DURATION,
  signal: SIGNAL,
  onDrop: FUNCTION,
  to: {
    check: (value) => value === 'focused' || value === 'all' || (isObject(value) && isFunction(value.close)),
    expected: "'focused', 'all' or a Connection",
  },
};

export const SHARED_RULES: Rules<SharedOptions> = {
  maxBacklog: { check: (value) => isLimit(value) && value !== 0, expected: 'a whole number, 1 or more' },
  debugMode: FLAG,
  onError: FUNCTION,
};

/** A checked copy, since a proxy outlives the call that made it and the caller may go on to change `options`. */
export function takeDispatchOptions(options: DispatchOptions): DispatchOptions {
  checkOptions(options, DISPATCH_RULES);
  const { priority, sticky, coalesce, expiryMs, signal, onDrop, to } = options;
  return { priority, sticky, coalesce, expiryMs, signal, onDrop, to } satisfies Record<
    keyof DispatchOptions,
    unknown
  >;
}

/** Commands of one feature replace each other if this is the same for them. */
export function coalescingKey(method: string, coalesce: DispatchOptions['coalesce']): string | undefined {
  if (coalesce === undefined || coalesce === false) return undefined;
  return coalesce === true || coalesce === '' ? method : `${method}\0${coalesce}`;
}
