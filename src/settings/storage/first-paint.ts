// A page's copy of some settings in `localStorage`, which the next page can read in its first task. It is the JSON
// of `{ version, values }`, with each value in its stored form.
import { isObject, isString } from '../../common/checks/shapes.js';
import { KRelayError } from '../../common/errors/error.js';
import type { Base, Changes } from '../copy/backend.js';
import type { Policy } from '../options.js';
import { decode } from '../codec.js';

function readItem({ id }: Policy): { version?: unknown; values: Record<string, unknown> } {
  try {
    const item: unknown = JSON.parse(localStorage.getItem(id)!);
    if (isObject(item) && isObject(item.values)) return { version: item.version, values: item.values };
  } catch {
    // It is only a copy. Where it is missing, blocked or damaged, the values come when the store opens.
  }
  return { values: {} };
}

function isReadable(key: string, text: string): boolean {
  try {
    decode(key, text);
    return true;
  } catch {
    return false;
  }
}

/** Nothing, if it was written by another version of the app: those values have yet to be migrated. */
export function readFirstPaint(policy: Policy): Changes {
  const { version, values } = readItem(policy);
  if (version !== policy.version) return new Map();
  const texts = Object.entries(values).map(([key, value]): [string, string] => [key, JSON.stringify(value)]);
  return new Map(texts.filter(([key, text]) => policy.firstPaint.has(key) && isReadable(key, text)));
}

export function writeFirstPaint(policy: Policy, view: Base): void {
  if (!('document' in globalThis)) return;
  const { id, name, version, firstPaint, encrypts, report } = policy;
  // A store with no such keys writes only to erase one that an earlier version of the app did not encrypt.
  if (!firstPaint.size && !Object.keys(readItem(policy).values).some(encrypts)) return;
  const fields = [...firstPaint].flatMap((key) => {
    const text = view.stored(key);
    return isString(text) && isReadable(key, text) ? `${JSON.stringify(key)}:${text}` : [];
  });
  try {
    if (fields.length) localStorage.setItem(id, `{"version":${version},"values":{${fields.join()}}}`);
    else localStorage.removeItem(id);
  } catch (cause) {
    const message = `The firstPaint keys of the settings ${name} could not be copied to localStorage. Keep them small. ${String(cause)}`;
    report(new KRelayError('storage-failed', message, { cause }));
  }
}
