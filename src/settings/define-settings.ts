import { KRelayError } from '../common/errors/error.js';
import type { Settings, SettingsOptions } from './api.js';
import { createStore, settingsOver } from './copy/settings.js';
import { createMemorySettings } from './memory-settings.js';
import { policyOf } from './options.js';
import { readFirstPaint } from './storage/first-paint.js';
import { StoredBackend } from './storage/stored-backend.js';

const isServer = (): boolean => !('indexedDB' in globalThis) && !('document' in globalThis);

/** A module is shared by all of a server's requests, so there it holds nothing but the defaults. */
function serverSettings<Values extends object>(name: string, defaults: Values): Settings<Values> {
  const message = `The settings ${name} live in the browser, and cannot be written on a server. In a test, use createMemorySettings.`;
  const refuse = (): Promise<never> => Promise.reject(new KRelayError('storage-unavailable', message));
  const subscribe = (): (() => void) => () => {};
  return {
    ...createMemorySettings({ defaults }),
    set: refuse,
    update: refuse,
    remove: refuse,
    clear: refuse,
    subscribe,
  };
}

/**
 * The store of that name, at once. It opens on first use. Until then reads give the defaults, and subscribers hear
 * when the stored values come. On a server it gives the defaults, and refuses writes.
 *
 * @example
 * export const settings = defineSettings('app', { defaults: { theme: 'light' }, firstPaint: ['theme'] });
 */
export function defineSettings<Values extends object>(
  name: string,
  options: SettingsOptions<Values>,
): Settings<Values> {
  const policy = policyOf(name, options);
  if (isServer()) return serverSettings(name, options.defaults);
  const store = createStore(options);
  const backend = new StoredBackend(store, policy);
  let isUsed = false;
  return settingsOver(store, backend, () => {
    if (isUsed || backend.isClosed) return;
    isUsed = true;
    store.absorb(readFirstPaint(policy));
    backend.open().catch(policy.report);
  });
}
