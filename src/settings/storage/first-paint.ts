// A page's copy of some settings in `localStorage`, which the next page can read in its first task. It is the JSON
// of `{ version, values }`, with each value in its stored form.
import { isObject, isString } from '../../common/checks/shapes.js';
import { KRelayError } from '../../common/errors/error.js';
import type { Base } from '../values/backend.js';
import type { Policy } from '../options.js';
import { decode } from '../codec.js';

interface Item {
  version?: unknown;
  values: Record<string, unknown>;
}

function readItem({ id }: Policy): Item {
  try {
    const item: unknown = JSON.parse(localStorage.getItem(id) ?? 'null');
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

/** The texts in the item. Those of another version of the app have yet to be migrated, and so count as none. */
function textsOf({ version, values }: Item, policy: Policy): Map<string, string> {
  const entries = version === policy.version ? Object.entries(values) : [];
  return new Map(entries.map(([key, value]) => [key, JSON.stringify(value)]));
}

export function readFirstPaint(policy: Policy): Map<string, string> {
  const texts = [...textsOf(readItem(policy), policy)];
  return new Map(texts.filter(([key, text]) => policy.firstPaint.has(key) && isReadable(key, text)));
}

/**
 * Brings the item up to date for the `changed` keys, or for all. It leaves the others alone, as this page may be
 * behind the one that wrote them. A key that only another page lists stays for as long as its value does.
 */
export function writeFirstPaint(policy: Policy, view: Base, changed?: string[]): void {
  if (!('document' in globalThis)) return;
  const { id, name, version, firstPaint, encrypts, report } = policy;
  const item = readItem(policy);
  const keys = (changed ?? [...firstPaint, ...Object.keys(item.values)]).filter(
    (key) => firstPaint.has(key) || Object.hasOwn(item.values, key),
  );
  // A page of a newer version has written the item, so this one's changes will be refused.
  if (!keys.length || (changed && Number(item.version) > version)) return;
  const texts = textsOf(item, policy);
  for (const key of keys) {
    const text = view.stored(key);
    const belongs = firstPaint.has(key) || (text === texts.get(key) && !encrypts(key));
    if (belongs && isString(text) && isReadable(key, text)) texts.set(key, text);
    else texts.delete(key);
  }
  const fields = [...texts].map(([key, text]) => `${JSON.stringify(key)}:${text}`);
  try {
    // First, so that no old value stays if the new ones do not fit.
    localStorage.removeItem(id);
    if (fields.length) localStorage.setItem(id, `{"version":${version},"values":{${fields.join()}}}`);
  } catch (cause) {
    const message = `The firstPaint keys of the settings ${name} could not be copied to localStorage. Keep them small. ${String(cause)}`;
    report(new KRelayError('storage-failed', message, { cause }));
  }
}
