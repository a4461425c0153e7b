import { checkOptions } from '../common/checks/options.js';
import type { MemoryOptions, Settings } from './api.js';
import { MEMORY_RULES } from './options.js';
import { type Backend, baseOf } from './values/backend.js';
import { createStore, settingsOver } from './values/settings.js';
import type { Store } from './values/store.js';

function memoryBackend(store: Store): Backend {
  const texts = new Map<string, string>();
  store.load(baseOf(texts));
  store.status.enter('ready');
  return {
    takesAtOnce: () => false,
    commitAtOnce: async () => false,
    async attempt(propose) {
      const { changes } = propose(store.committed);
      for (const [key, text] of changes) {
        if (text === undefined) texts.delete(key);
        else texts.set(key, text);
      }
      store.show([...changes.keys()]);
      return true;
    },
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
