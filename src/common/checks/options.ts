import { demand } from '../errors/error.js';
import { type Check, isAmount, isBoolean, isCount, isFunction, isObject } from './shapes.js';

export interface Rule {
  check: Check;
  /** Completes "The option must be …". */
  expected: string;
}

export type Rules<Options> = Record<keyof Options, Rule>;

export const FLAG: Rule = { check: isBoolean, expected: 'true or false' };
export const FUNCTION: Rule = { check: isFunction, expected: 'a function' };
export const OBJECT: Rule = { check: isObject, expected: 'an object' };
export const DURATION: Rule = { check: isAmount, expected: 'a number of milliseconds, 0 or more' };
export const SIGNAL: Rule = {
  check: (value) => isObject(value) && isBoolean(value.aborted),
  expected: 'an AbortSignal',
};

export const isLimit: Check = (value) => isCount(value) || value === Infinity;

/** Throws for an option of the wrong kind, and for an unknown one, which is most likely misspelt. */
export function checkOptions<Options extends object>(options: Options, rules: Rules<Options>): void {
  demand(typeof options === 'object' && options, 'Options', 'an object');
  for (const name in options) {
    const rule = rules[name] as Rule | undefined;
    const value = options[name];
    // The texts are built only on failure, as this runs for every dispatch with options.
    if (!rule?.check) demand(false, `The option ${name}`, `one of ${Object.keys(rules).join(', ')}`);
    if (value !== undefined && !rule.check(value)) demand(false, `The option ${name}`, rule.expected);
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
