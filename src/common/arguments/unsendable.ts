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

export function unsendable(subject: Subject, path: Path, problem: string, cause?: unknown): KRelayError {
  const { feature, method, name } = subject;
  const [argument, ...keys] = path;
  const what = name ? `${name}: the value` : `${feature}.${method}(): argument ${Number(argument) + 1}`;
  const steps = keys.map((key) => (/^\d+$/.test(String(key)) ? `[${key}]` : `.${key}`));
  const where = steps.length ? ` at ${steps.join('')}` : '';
  return new KRelayError('unsendable', `Cannot send ${what}${where} ${problem}`, { feature, method, cause });
}

function adviceFor(value: unknown): string {
  if (tagOf(value) === 'URL') return 'Pass its href instead.';
  return `Pass ${'toJSON' in Object(value) ? 'its toJSON()' : 'plain data'} instead.`;
}

export function wouldBeEmpty(instance: object): string {
  return `is a ${instance.constructor?.name} with no public fields, and would arrive empty. ${adviceFor(instance)}`;
}

export function cannotCross(value: unknown): string {
  const tag = tagOf(value);
  if (MOVABLE_ONLY.test(tag) && tag !== 'MediaStream') {
    return `is a ${tag}, which can be moved but not copied. Mark it with transfer().`;
  }
  return `is a ${tag}, which cannot cross threads there. ${adviceFor(value)}`;
}
