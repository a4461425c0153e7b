// Structured clone keeps an error's built-in class and little else. So its fields travel beside it, in the same
// message, and are put back on arrival.
import { isObject, listOf, objectOf, optional, tagOf } from '../checks/shapes.js';

export interface ErrorFields {
  error: Error;
  fields: Record<string, unknown>;
}

const BUILT_IN = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const NOT_ENUMERABLE = ['name', 'message', 'stack', 'cause', 'errors'];

export const areErrorFields = /* @__PURE__ */ optional(
  /* @__PURE__ */ listOf(/* @__PURE__ */ objectOf({ error: isObject, fields: isObject })),
);

export function isError(value: unknown): value is Error {
  return value instanceof Error || tagOf(value) === 'Error' || tagOf(value) === 'DOMException';
}

/** An error of the same built-in class, with none of the original's own fields. */
export function blankErrorLike(original: Error): Error {
  if (tagOf(original) === 'DOMException') return new DOMException(original.message, original.name);
  const Kind = BUILT_IN.find((kind) => original instanceof kind) ?? Error;
  return new Kind();
}

export function fieldNamesOf(error: Error): Set<string> {
  return new Set([...NOT_ENUMERABLE.filter((name) => name in error), ...Object.keys(error)]);
}

export function restoreErrors(errors: ErrorFields[] | undefined): void {
  for (const { error, fields } of errors ?? []) {
    for (const [name, value] of Object.entries(fields)) {
      const enumerable = !NOT_ENUMERABLE.includes(name);
      Reflect.defineProperty(error, name, { value, enumerable, writable: true, configurable: true });
    }
  }
}
