import { checkOptions } from '../common/checks/options.js';
import type { MemoryOptions, Settings } from './api.js';
import { type Backend, baseOf } from './copy/backend.js';
import { createStore, settingsOver } from './copy/settings.js';
import type { Store } from './copy/store.js';
import { MEMORY_RULES } from './options.js';

function memoryBackend(store: Store): Backend {
  return {
    takesAtOnce: () => false,
    commitAtOnce: async () => false,
    transact: async ({ compute }) => store.absorb(compute(baseOf(store.committed))),
    catchUp: async () => {},
    close: async () => {},
  };
}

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
  return settingsOver(store, memoryBackend(store));
}
