import { KRelayError } from '../common/errors/error.js';
import { Status } from '../common/state/status.js';
import type { Settings, SettingsOptions } from './api.js';
import { createMemorySettings } from './memory-settings.js';
import { policyOf } from './options.js';
import { readFirstPaint } from './storage/first-paint.js';
import { StoredBackend } from './storage/stored-backend.js';
import { createStore, settingsOver } from './values/settings.js';

const isServer = (): boolean => !('indexedDB' in globalThis) && !('document' in globalThis);

/** A module is shared by all of a server's requests, so there it holds nothing but the defaults. */
function serverSettings<Values extends object>(name: string, defaults: Values): Settings<Values> {
  const message = `The settings ${name} live in the browser, and cannot be written on a server. In a test, use createMemorySettings.`;
  const refuse = (): Promise<never> => Promise.reject(new KRelayError('storage-unavailable', message));
  const subscribe = (): (() => void) => () => {};
  return {
    ...createMemorySettings({ defaults }),
    status: new Status(() => {}).readable,
    set: refuse,
    update: refuse,
    remove: refuse,
    clear: refuse,
    subscribe,
  };
}

/**
 * The store of that name, at once. It starts to load now. Until its `status` is ready, reads give the defaults, and
 * subscribers hear when the stored values come. On a server it gives the defaults, and refuses writes.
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
  const store = createStore(options, readFirstPaint(policy));
  const backend = new StoredBackend(store, policy);
  let hasStarted = false;
  function start(): void {
    if (!hasStarted) void backend.openInBackground();
    hasStarted = true;
  }
  // A test under jsdom may import a store that it never uses, and then need not hear that IndexedDB is missing.
  if ('indexedDB' in globalThis) start();
  return settingsOver(store, backend, start);
}
