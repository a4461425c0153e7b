/** Checks of untrusted values, shared by options and messages. */
export type Check = (value: unknown) => boolean;

export const isString: Check = (value) => typeof value === 'string';
export const isBoolean: Check = (value) => typeof value === 'boolean';
export const isFunction: Check = (value) => typeof value === 'function';
export const isAmount: Check = (value) => typeof value === 'number' && value >= 0;
export const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
export const isObject = (value: unknown): value is Record<string, unknown> => Object(value) === value;

/** The built-in kind of a value, such as `Date` or `Object`. It is the same in every realm. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

export function listOf(check: Check): Check {
  // Unlike `every`, `findIndex` also visits the holes of a sparse array.
  return (value) => Array.isArray(value) && value.findIndex((item) => !check(item)) < 0;
}

export function tupleOf(...checks: Check[]): Check {
  return (value) => Array.isArray(value) && checks.every((check, index) => check(value[index]));
}

/** A message is a tuple: its kind, then the fields that `kinds` lists for it. */
export function messageOf(kinds: Record<string, Check[]>): Check {
  return (value) =>
    Array.isArray(value) &&
    isString(value[0]) &&
    Object.hasOwn(kinds, value[0] as string) &&
    kinds[value[0] as string]!.every((check, index) => check(value[index + 1]));
}
