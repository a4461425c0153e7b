import { checkOptions } from '../common/checks/options.js';
import type { MemoryOptions, Settings } from './api.js';
import { createStore, MEMORY_RULES, settingsOver } from './settings.js';

/**
 * Settings that live in memory, for unit tests. They take and refuse the same values as stored ones.
 *
 * @example
 * const settings = createMemorySettings({ defaults: { launches: 0 } });
 */
export function createMemorySettings<Values extends object>(
  options: MemoryOptions<Values>,
): Settings<Values> {
  checkOptions(options, MEMORY_RULES);
  const store = createStore(options);
  return settingsOver(store, {
    transact: async (compute) => store.absorb(compute()),
    close: async () => {},
  });
}
