// Structured clone keeps little of an error, and WebKit's also makes two of one that stands in two places. So an
// error crosses as a plain object of its fields, and is made an error again on arrival.
import { isString, tagOf } from '../checks/shapes.js';

/** The built-in classes that an error keeps, each with the fields that only it has. Not every engine has them all. */
const BUILT_IN: Record<string, string[]> = {
  EvalError: [],
  RangeError: [],
  ReferenceError: [],
  SyntaxError: [],
  TypeError: [],
  URIError: [],
  AggregateError: [],
  SuppressedError: ['error', 'suppressed'],
  QuotaExceededError: ['quota', 'requested'],
};
const NOT_ENUMERABLE = ['name', 'message', 'stack', 'cause', 'errors'];
/** What this engine gives each error, such as WebKit's `line`. An app's field of that name is then not enumerable. */
const OF_ENGINE = /* @__PURE__ */ Object.getOwnPropertyNames(/* @__PURE__ */ new Error());
const WASM_EXCEPTION = 'WebAssembly.Exception';

type ErrorClass = new (...args: unknown[]) => Error;

function classOf(kind: string): ErrorClass | undefined {
  return Object.hasOwn(BUILT_IN, kind)
    ? (Reflect.get(globalThis, kind) as ErrorClass | undefined)
    : undefined;
}

const hiddenFieldsOf = (kind: string): string[] => [
  ...NOT_ENUMERABLE,
  ...OF_ENGINE,
  ...(classOf(kind) ? BUILT_IN[kind]! : []),
];

export function isError(value: unknown): value is Error {
  return value instanceof Error || ['Error', 'DOMException', WASM_EXCEPTION].includes(tagOf(value));
}

/** The name of an error's built-in class. */
export function errorKindOf(error: Error): string {
  const kind = Object.keys(BUILT_IN).find((name) => !!classOf(name) && error instanceof classOf(name)!);
  // A subclass, such as `RTCError`, has a tag of its own.
  const isSubclass = typeof DOMException !== 'undefined' && error instanceof DOMException;
  return kind ?? (isSubclass || tagOf(error) === 'DOMException' ? 'DOMException' : 'Error');
}

/** The platform's subclasses of `DOMException` keep their fields in getters. */
function platformFieldsOf(error: Error): string[] {
  const isSubclass = errorKindOf(error) === 'DOMException' && tagOf(error) !== 'DOMException';
  return isSubclass ? Object.keys(Object.getPrototypeOf(error) as object) : [];
}

export function fieldsOf(error: Error): Map<string, unknown> {
  const fields = new Map<string, unknown>();
  const hidden = hiddenFieldsOf(errorKindOf(error)).filter((name) => name in error);
  for (const name of new Set([...hidden, ...platformFieldsOf(error), ...Object.keys(error)])) {
    try {
      fields.set(name, Reflect.get(error, name));
    } catch {
      // An error always crosses, so a field whose getter throws is left out.
    }
  }
  if (tagOf(error) !== WASM_EXCEPTION) return fields;
  // It has no name. Emscripten gives it a message that is a list: the type of the C++ exception, and its text.
  return fields
    .set('name', WASM_EXCEPTION)
    .set('message', [fields.get('message')].flat().filter(isString).join(': '));
}

/** An error of that built-in class, which has yet to get its fields. */
export function blankError(kind: string, { message, name }: Record<string, unknown>): Error {
  if (kind === 'DOMException' && typeof DOMException !== 'undefined' && isString(message) && isString(name)) {
    return new DOMException(message, name);
  }
  const Kind: ErrorClass = classOf(kind) ?? (Error as ErrorClass);
  return kind === 'AggregateError' ? new Kind([]) : new Kind();
}

export function fillError(error: object, kind: string, fields: Record<string, unknown>): void {
  const hidden = hiddenFieldsOf(kind);
  for (const [name, value] of Object.entries(fields)) {
    const enumerable = !hidden.includes(name);
    Reflect.defineProperty(error, name, { value, enumerable, writable: true, configurable: true });
  }
}
