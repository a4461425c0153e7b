import { KRelayError } from '../../common/errors/error.js';
import type { Report } from '../../common/errors/reporting.js';
import { tagOf } from '../../common/checks/shapes.js';
import { encode } from '../codec.js';

export interface Found {
  key: string;
  source: string;
  raw: string;
  text: string;
}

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

/** The value of the default's type that the text stands for. A default of `null`, or none, says nothing of the type. */
function fit(raw: string, example: unknown): unknown {
  const meanings = meaningsOf(raw);
  if (example === null || example === undefined) return meanings[0];
  if (typeof example === 'bigint') return /^-?\d+$/.test(raw) ? BigInt(raw) : undefined;
  if (example instanceof Date) {
    const date = new Date(meanings[0] as string);
    return date.toJSON() === meanings[0] && meanings[0] ? date : undefined;
  }
  return meanings.find((meaning) => tagOf(meaning) === tagOf(example));
}

/** Reads the values to import. One that does not fit is reported, and left. */
export function findInLocalStorage(
  sources: [key: string, source: string][],
  defaults: object,
  report: Report,
): Found[] {
  return sources.flatMap(([key, source]) => {
    const raw = globalThis.localStorage?.getItem(source) ?? null;
    if (raw === null) return [];
    const example = (defaults as Record<string, unknown>)[key];
    const value = fit(raw, example);
    if (value !== undefined) return { key, source, raw, text: encode(key, value) };
    const message = `localStorage's ${source} is no ${tagOf(example)}, as the setting ${key} is, so it was left there. Convert it yourself.`;
    report(new KRelayError('import-failed', message));
    return [];
  });
}

/** Call it only after the commit. What has been written again since it was read stays. */
export function removeFromLocalStorage(found: Found[]): void {
  for (const { source, raw } of found)
    if (localStorage.getItem(source) === raw) localStorage.removeItem(source);
}
