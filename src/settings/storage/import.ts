import { KRelayError } from '../../common/errors/error.js';
import { isObject, tagOf } from '../../common/checks/shapes.js';
import { encode } from '../codec.js';
import type { Policy } from '../options.js';
import { PAGE_HAS_LOOKED } from './format.js';

/** What the text means as JSON, then as a bare string. */
function meaningsOf(raw: string): unknown[] {
  try {
    const parsed: unknown = JSON.parse(raw);
    // Digits that a number cannot hold exactly are an id or a token.
    return typeof parsed === 'number' && Math.abs(parsed) > Number.MAX_SAFE_INTEGER
      ? [raw, parsed]
      : [parsed, raw];
  } catch {
    return [raw];
  }
}

/** Whether it is what zustand's `persist` or redux-persist keeps around a whole state. */
function isEnvelope(value: unknown): boolean {
  return isObject(value) && ('_persist' in value || Object.keys(value).sort().join() === 'state,version');
}

/** The value of the default's type that the text stands for. A default of `null`, or none, says nothing of the type. */
function fit(raw: string, example: unknown): unknown {
  const meanings = meaningsOf(raw);
  if (isEnvelope(meanings[0]) && !isEnvelope(example)) return undefined;
  if (example === null || example === undefined) return meanings[0];
  if (typeof example === 'bigint') return /^-?\d+$/.test(raw) ? BigInt(raw) : undefined;
  if (example instanceof Date) {
    const date = new Date(meanings[0] as string);
    return date.toJSON() === meanings[0] && meanings[0] ? date : undefined;
  }
  return meanings.find((meaning) => tagOf(meaning) === tagOf(example));
}

/** `setItem` turns whatever it is given into text. `null` is a value only where the default does not rule it out. */
function standsForNothing(raw: string, example: unknown): boolean {
  return (
    ['undefined', 'NaN', '[object Object]'].includes(raw) || (raw === 'null' && (example ?? null) !== null)
  );
}

/** The setting's item, as text and as a value. There is no value if the text does not fit the default. */
function readItem(
  { importLocalStorage, defaults }: Policy,
  key: string,
): { raw: string; value: unknown } | undefined {
  const raw = globalThis.localStorage?.getItem(importLocalStorage.get(key)!) ?? null;
  if (raw === null || standsForNothing(raw, defaults[key])) return undefined;
  return { raw, value: fit(raw, defaults[key]) };
}

/** The text to import for a setting, if there is any. An item that does not fit is reported, and left. */
export function findImport(policy: Policy, key: string): string | undefined {
  const item = readItem(policy, key);
  if (!item) return undefined;
  if (item.value !== undefined) return encode(key, item.value);
  const problem = isEnvelope(meaningsOf(item.raw)[0])
    ? `holds the whole state of a persisted store, not the setting ${key}`
    : `is no ${tagOf(policy.defaults[key])}, as the setting ${key} is`;
  const message = `localStorage's ${policy.importLocalStorage.get(key)} ${problem}, so it was left there. Convert it yourself.`;
  policy.report(new KRelayError('import-failed', message));
  return undefined;
}

/** Removes the items of settings that the store has taken over, as each is an earlier value of its setting. */
export function removeImported(policy: Policy, keys: Iterable<string>): void {
  for (const key of keys) {
    const source = policy.importLocalStorage.get(key);
    try {
      if (source !== undefined && readItem(policy, key)?.value !== undefined) localStorage.removeItem(source);
    } catch {
      // Where `localStorage` is blocked, it holds nothing.
    }
  }
}

/** Which of the marks of imported settings a commit of these keys has to add. */
export function marksFor(policy: Policy, imported: Set<string>, keys: string[]): string[] {
  const marks = keys.filter((key) => policy.importLocalStorage.has(key));
  if (policy.importLocalStorage.size && 'document' in globalThis) marks.push(PAGE_HAS_LOOKED);
  return marks.filter((mark) => !imported.has(mark));
}

export function warnIfNoPageImports({ name, importLocalStorage }: Policy, imported: Set<string>): void {
  const keys = [...importLocalStorage.keys()].filter((key) => !imported.has(key));
  if (!keys.length || imported.has(PAGE_HAS_LOOKED)) return;
  console.warn(
    `[krelay] The settings ${name} have not imported ${keys.join(', ')}, as a worker has no localStorage. Define the store on the page too, with the same options.`,
  );
}
