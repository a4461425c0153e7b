/** Checks of untrusted values, shared by options and messages. */
export type Check = (value: unknown) => boolean;

export const isString = (value: unknown): value is string => typeof value === 'string';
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

/** An object whose fields each pass their check. */
export function objectOf(fields: Record<string, Check>): Check {
  const names = Object.keys(fields);
  return (value) => isObject(value) && names.every((name) => fields[name]!(value[name]));
}

/** A message: an object with one of these kinds, and the fields of that kind. */
export function messageOf<Kind extends string>(kinds: Record<Kind, Record<string, Check>>): Check {
  const checks = new Map<unknown, Check>();
  for (const kind of Object.keys(kinds) as Kind[]) checks.set(kind, objectOf(kinds[kind]));
  return (value) => isObject(value) && (checks.get(value.kind)?.(value) ?? false);
}
