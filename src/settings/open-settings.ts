import type { Settings, SettingsOptions } from './api.js';
import { createStore, settingsOver } from './values/settings.js';
import { policyOf } from './options.js';
import { StoredBackend } from './storage/stored-backend.js';

/**
 * Opens the store of that name, on the page or in any worker, with all its values read. `defineSettings` needs no
 * `await`.
 *
 * @example
 * const settings = await openSettings('app', { defaults: { theme: 'light', token: '' }, encrypt: ['token'] });
 */
export async function openSettings<Values extends object>(
  name: string,
  options: SettingsOptions<Values>,
): Promise<Settings<Values>> {
  const policy = policyOf(name, options);
  const store = createStore(options);
  const backend = new StoredBackend(store, policy);
  await backend.open();
  return settingsOver(store, backend);
}
