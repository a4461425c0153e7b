import { KRelayError } from './error.js';
import { tagOf } from './shapes.js';

/** The index of an argument, then the keys that lead into it. */
export type Path = (string | number)[];

export function unsendable(
  feature: string,
  method: string,
  [argument, ...keys]: Path,
  problem: string,
  cause?: unknown,
): KRelayError {
  const at = keys.map((key) => (/^\d+$/.test(key as string) ? `[${key}]` : `.${key}`)).join('');
  const message = `Cannot send ${feature}.${method}(): argument ${Number(argument) + 1}${at && ` at ${at}`} ${problem}`;
  return new KRelayError('unsendable', message, { feature, method, cause });
}

export function cannotCross(value: unknown): string {
  const tag = tagOf(value);
  return `is a ${tag}, which cannot cross threads there. Pass ${tag === 'URL' ? 'its href' : 'plain data'} instead.`;
}
