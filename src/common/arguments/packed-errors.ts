// Structured clone keeps little of an error, and WebKit's also makes two of one that stands in two places. So an
// error crosses as a plain object of its fields, and is made an error again on arrival.
import { isObject, isString, listOf, objectOf, optional, tagOf } from '../checks/shapes.js';
import { replaceDeep } from './replace-deep.js';

export interface PackedError {
  /** The name of its built-in class. */
  kind: string;
  /** It stands wherever the error stood. */
  fields: Record<string, unknown>;
}

const BUILT_IN = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const NOT_ENUMERABLE = ['name', 'message', 'stack', 'cause', 'errors'];

export const arePackedErrors = /* @__PURE__ */ optional(
  /* @__PURE__ */ listOf(/* @__PURE__ */ objectOf({ kind: isString, fields: isObject })),
);

export function isError(value: unknown): value is Error {
  return value instanceof Error || tagOf(value) === 'Error' || tagOf(value) === 'DOMException';
}

export function kindOf(error: Error): string {
  // A subclass, such as `QuotaExceededError`, has a tag of its own.
  const isSubclass = typeof DOMException !== 'undefined' && error instanceof DOMException;
  if (isSubclass || tagOf(error) === 'DOMException') return 'DOMException';
  return (BUILT_IN.find((kind) => error instanceof kind) ?? Error).name;
}

export function fieldsOf(error: Error): Map<string, unknown> {
  const fields = new Map<string, unknown>();
  for (const name of new Set([...NOT_ENUMERABLE.filter((name) => name in error), ...Object.keys(error)])) {
    try {
      fields.set(name, Reflect.get(error, name));
    } catch {
      // An error always crosses, so a field whose getter throws is left out.
    }
  }
  return fields;
}

function blankError({ kind, fields: { message, name } }: PackedError): Error {
  if (kind === 'DOMException' && typeof DOMException !== 'undefined' && isString(message) && isString(name)) {
    return new DOMException(message, name);
  }
  const Kind = BUILT_IN.find((builtIn) => builtIn.name === kind) ?? Error;
  return new Kind();
}

/** Replaces each packed error in `args`, at any depth, with a real one. */
export function unpackErrors(args: unknown, packed: PackedError[] | undefined): void {
  if (!packed) return;
  const errors = new Map<unknown, Error>(packed.map((one) => [one.fields, blankError(one)]));
  replaceDeep([args, ...errors.keys()], errors);
  for (const [fields, error] of errors) {
    for (const [name, value] of Object.entries(fields!)) {
      const enumerable = !NOT_ENUMERABLE.includes(name);
      Reflect.defineProperty(error, name, { value, enumerable, writable: true, configurable: true });
    }
  }
}
