import type { DispatchOptions, SharedOptions } from './dispatcher.js';
import { demand } from './error.js';
import { type Check, isAmount, isBoolean, isCount, isFunction, isObject, isString } from './shapes.js';

type Rule = readonly [check: Check, expected: string];
export type Rules<Options> = Record<keyof Options, Rule>;

const FLAG: Rule = [isBoolean, 'true or false'];
export const FUNCTION: Rule = [isFunction, 'a function'];
export const DURATION: Rule = [isAmount, 'a number of milliseconds, 0 or more'];
export const SIGNAL: Rule = [(value) => isObject(value) && isBoolean(value.aborted), 'an AbortSignal'];

export const isLimit: Check = (value) => isCount(value) || value === Infinity;

const DISPATCH_RULES: Rules<DispatchOptions> = {
  priority: [Number.isFinite, 'a finite number'],
  sticky: FLAG,
  coalesce: [(value) => isBoolean(value) || isString(value), 'true, false or a string'],
  expiryMs: DURATION,
  signal: SIGNAL,
  onDrop: FUNCTION,
  to: [
    (value) => value === 'focused' || value === 'all' || (isObject(value) && isFunction(value.close)),
    "'focused', 'all' or a Connection",
  ],
};

export const SHARED_RULES: Rules<SharedOptions> = {
  maxBacklog: [(value) => isLimit(value) && value !== 0, 'a whole number, 1 or more'],
  debugMode: FLAG,
  onError: FUNCTION,
};

/** Throws for an option of the wrong kind, and for an unknown one, which is most likely misspelt. */
export function checkOptions<Options extends object>(options: Options, rules: Rules<Options>): void {
  demand(typeof options === 'object' && options, 'Options', 'an object');
  for (const name in options) {
    const rule = rules[name] as Rule | undefined;
    if (!rule?.[0]) demand(false, `The option ${name}`, `one of ${Object.keys(rules).join(', ')}`);
    if (options[name] !== undefined && !rule[0](options[name])) demand(false, `The option ${name}`, rule[1]);
  }
}

/** Applies all of `options` or, if one is bad, none. One that is `undefined` stays as it was. */
export function applyOptions<Options extends object>(
  current: Options,
  options: Options,
  rules: Rules<Options>,
): void {
  checkOptions(options, rules);
  for (const name in options) current[name] = options[name] ?? current[name];
}

/** A checked copy, since a proxy outlives the call that made it and the caller may go on to change `options`. */
export function takeDispatchOptions(options: DispatchOptions): DispatchOptions {
  checkOptions(options, DISPATCH_RULES);
  const { priority, sticky, coalesce, expiryMs, signal, onDrop, to } = options;
  return { priority, sticky, coalesce, expiryMs, signal, onDrop, to } satisfies Record<
    keyof DispatchOptions,
    unknown
  >;
}

/** What tells the commands of one feature that coalesce with each other. */
export function coalescingKey(method: string, coalesce: DispatchOptions['coalesce']): string | undefined {
  if (coalesce === undefined || coalesce === false) return;
  return `${method}\0${coalesce === true ? '' : coalesce}`;
}
