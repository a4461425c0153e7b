import { KRelayError } from '../../common/errors/error.js';
import { tagOf } from '../../common/checks/shapes.js';
import type { SettingsOptions } from '../api.js';
import { decode, encode } from '../codec.js';

/** The texts that `migrate` makes of the stored ones. */
export function migrated(
  texts: Map<string, string>,
  migrate: NonNullable<SettingsOptions<object>['migrate']>,
  fromVersion: number,
): Map<string, string> {
  const values: [string, unknown][] = [];
  const result = new Map<string, string>();
  for (const [key, text] of texts) {
    try {
      values.push([key, decode(key, text)]);
    } catch {
      // A damaged value stays as it is, and `get` reports it.
      result.set(key, text);
    }
  }
  try {
    const after = migrate(Object.fromEntries(values), fromVersion);
    if (tagOf(after) !== 'Object') throw new TypeError('It must return the values, and must not be async.');
    for (const [key, value] of Object.entries(after))
      if (value !== undefined) result.set(key, encode(key, value));
    return result;
  } catch (cause) {
    const message = `migrate failed from version ${fromVersion}, so nothing was changed. ${String(cause)}`;
    throw new KRelayError('migration-failed', message, { cause });
  }
}
