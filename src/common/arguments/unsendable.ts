import { builtInBaseOf } from './classes.js';
import { tagOf } from '../checks/shapes.js';
import { KRelayError } from '../errors/error.js';

/** The index of an argument, then the keys that lead into it. */
export type Path = (string | number)[];

/** Whose arguments are being sent. */
export interface Subject {
  feature: string;
  method: string;
  /** What an error calls the one value, if it is no argument: "the state of orders". */
  name?: string;
}

const MOVABLE_ONLY =
  /^(\w+Stream|MessagePort|OffscreenCanvas|MediaStreamTrack|MediaSourceHandle|RTCDataChannel)$/;
/** The tags of the language's own iterators, such as `Map Iterator`. */
const ITERATOR = /Generator|Iterator/;

/** The keys as code would write them, such as `.rows[0]`. */
export const formatPath = (keys: Path): string =>
  keys.map((key) => (/^\d+$/.test(String(key)) ? `[${key}]` : `.${key}`)).join('');

export function unsendable(subject: Subject, path: Path, problem: string, cause?: unknown): KRelayError {
  const { feature, method, name } = subject;
  const [argument, ...keys] = path;
  const what = name ? `${name}: the value` : `${feature}.${method}(): argument ${Number(argument) + 1}`;
  const where = keys.length ? ` at ${formatPath(keys)}` : '';
  return new KRelayError('unsendable', `Cannot send ${what}${where} ${problem}`, { feature, method, cause });
}

/** A tag may have a namespace too, as `Temporal.PlainDate` has. */
function classNameOf(value: object): string {
  const name = value.constructor?.name || 'YourClass';
  return tagOf(value).endsWith(`.${name}`) ? tagOf(value) : name;
}

/** The line that would declare the value's class. */
function declarationFor(value: object): string {
  const prototype = Object.getPrototypeOf(value) as object;
  const name = classNameOf(value);
  const hasFields = Object.keys(value).length > 0 && tagOf(value) === 'Object' && !builtInBaseOf(prototype);
  const conversion = hasFields ? '' : ', { toData, fromData }';
  return `defineClass('${name}', ${name}${conversion})`;
}

function adviceFor(value: unknown): string {
  if (tagOf(value) === 'URL') return 'Pass its href instead.';
  if (tagOf(value) === 'Promise') return 'Await it first.';
  if (typeof value !== 'object') return 'Pass plain data instead.';
  const data = 'toJSON' in value! ? 'its toJSON()' : 'plain data';
  return `Pass ${data} instead, or write ${declarationFor(value!)} in a file that both threads import.`;
}

export function isUndeclared(instance: object): string {
  if (ITERATOR.test(tagOf(instance))) return 'is an iterator. Pass an array of its items instead.';
  if (classNameOf(instance) === 'Object') return 'inherits from another object. Pass plain data instead.';
  return `is a ${classNameOf(instance)}, whose class is not declared. ${adviceFor(instance)}`;
}

export function cannotCross(value: unknown): string {
  const tag = tagOf(value);
  if (MOVABLE_ONLY.test(tag) && tag !== 'MediaStream') {
    return `is a ${tag}, which can be moved but not copied. Mark it with transfer().`;
  }
  return `is a ${tag}, which cannot cross threads there. ${adviceFor(value)}`;
}
