import { demandName, KRelayError } from '../common/errors/error.js';
import { checkOptions, FUNCTION, type Rules } from '../common/checks/options.js';
import { reporter } from '../common/errors/reporting.js';
import { isBoolean, isCount, isObject, isString, listOf } from '../common/checks/shapes.js';
import type { Settings, SettingsOptions } from './api.js';
import type { Changes } from './backend.js';
import { findInLocalStorage, type Found, removeFromLocalStorage } from './local-storage.js';
import { migrated } from './migration.js';
import { createStore, MEMORY_RULES, settingsOver } from './settings.js';
import { StoredBackend } from './stored-backend.js';

type AnyOptions = SettingsOptions<Record<string, unknown>>;

const RULES: Rules<AnyOptions> = {
  ...MEMORY_RULES,
  encrypt: {
    check: (value) => isBoolean(value) || listOf(isString)(value),
    expected: 'true, false or an array of keys',
  },
  version: { check: isCount, expected: 'a whole number' },
  migrate: FUNCTION,
  importLocalStorage: {
    check: (value) => isObject(value) && Object.values(value).every(isString),
    expected: 'an object of localStorage keys',
  },
};

function demandStorage(): void {
  const needs = {
    IndexedDB: globalThis.indexedDB,
    BroadcastChannel: globalThis.BroadcastChannel,
    'Web Locks': globalThis.navigator?.locks,
    'Web Crypto': globalThis.crypto?.subtle,
  };
  const missing = Object.entries(needs).flatMap(([name, present]) => (present ? [] : name));
  if (!missing.length) return;
  const remedy =
    globalThis.isSecureContext === false
      ? 'This is not a secure context: serve the page over HTTPS, or from localhost.'
      : 'Outside a browser, use createMemorySettings.';
  throw new KRelayError('storage-unavailable', `Settings need ${missing.join(' and ')}. ${remedy}`);
}

/**
 * Opens the store of that name, on the page or in any worker, with all its values read.
 *
 * @example
 * const settings = await openSettings('app', { defaults: { theme: 'light', token: '' }, encrypt: ['token'] });
 */
export async function openSettings<Values extends object>(
  name: string,
  options: SettingsOptions<Values>,
): Promise<Settings<Values>> {
  demandName(name, "A store's name");
  checkOptions(options as AnyOptions, RULES);
  demandStorage();
  const { defaults, encrypt = false, version = 1, migrate, importLocalStorage = {} } = options as AnyOptions;
  const report = reporter(options);
  const store = createStore(options);
  const secretKeys = new Set(typeof encrypt === 'boolean' ? [] : encrypt);
  const encrypts = (key: string): boolean => encrypt === true || secretKeys.has(key);
  const backend = new StoredBackend(store, { name, version, encrypts, report });
  let found: Found[] = [];

  try {
    // Migration, import and conversion are one commit, so that no copy ever sees a part of them.
    await backend.transact((facts) => {
      const before = new Map(
        [...store.committed].filter((entry): entry is [string, string] => isString(entry[1])),
      );
      const after =
        facts.version < version && migrate ? migrated(before, migrate, facts.version) : new Map(before);
      facts.version = version;

      const isUnset = (key: string): boolean =>
        !after.has(key) && !store.committed.has(key) && !facts.imported.includes(key);
      const sources = Object.entries(importLocalStorage as Record<string, string>).filter(([key]) =>
        isUnset(key),
      );
      found = findInLocalStorage(sources, defaults, report);
      for (const { key, text } of found) after.set(key, text);
      if (found.length) facts.imported = [...facts.imported, ...found.map(({ key }) => key)];

      const changes: Changes = new Map(
        [...after].filter(([key, text]) => text !== before.get(key) || backend.needsConverting(key)),
      );
      for (const key of before.keys()) if (!after.has(key)) changes.set(key, undefined);
      return changes;
    });
  } catch (error) {
    // The first failure is the one that explains.
    await backend.close().catch(() => {});
    throw error;
  }
  removeFromLocalStorage(found);
  return settingsOver(store, backend);
}
