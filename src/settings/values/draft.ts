import { KRelayError } from '../../common/errors/error.js';
import type { Base, Changes, Stored } from './backend.js';
import { decode, encode, MAX_LENGTH } from '../codec.js';

/** Runs an `update` callback on a draft that copies each value as it is first read, and returns what changed. */
export function runUpdate(
  change: (draft: never) => unknown,
  base: Base,
  defaults: Map<string, string>,
): Changes {
  const values = new Map<string, unknown>();
  /** The text of each value that was read, and not assigned since. */
  const originals = new Map<string, string>();
  const changes: Changes = new Map();
  const textOf = (key: string): Stored | undefined =>
    (changes.has(key) ? undefined : base.stored(key)) ?? defaults.get(key);
  const has = (key: string | symbol): boolean =>
    typeof key === 'string' && (values.has(key) || textOf(key) !== undefined);

  function read(key: string): unknown {
    const text = values.has(key) ? undefined : textOf(key);
    if (text instanceof KRelayError) throw text;
    if (text !== undefined) {
      values.set(key, decode(key, text));
      originals.set(key, text);
    }
    return values.get(key);
  }

  const draft = new Proxy<Record<string, unknown>>(
    {},
    {
      get: (target, key) => (has(key) ? read(key as string) : Reflect.get(target, key)),
      has: (_, key) => has(key),
      ownKeys: () => [...new Set([...defaults.keys(), ...base.keys(), ...values.keys()])].filter(has),
      getOwnPropertyDescriptor: (_, key) =>
        has(key) ? { configurable: true, enumerable: true, writable: true } : undefined,
      set(_, key: string, value) {
        values.set(key, value);
        originals.delete(key);
        return true;
      },
      deleteProperty(_, key: string) {
        values.delete(key);
        changes.set(key, undefined);
        return true;
      },
    },
  );

  try {
    const result = change(draft as never);
    if (result instanceof Promise) throw new TypeError('The callback must not be async.');
  } catch (cause) {
    if (cause instanceof KRelayError && cause.code === 'unreadable') throw cause;
    throw new KRelayError('update-failed', `An update threw, so none of it was stored. ${String(cause)}`, {
      cause,
    });
  }
  for (const [key, value] of values) {
    const text = encode(key, value, Math.max(MAX_LENGTH, originals.get(key)?.length ?? 0));
    if (text !== originals.get(key)) changes.set(key, text);
  }
  return changes;
}
