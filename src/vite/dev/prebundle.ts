import type { Plugin } from 'vite';
import { isAppModule } from '../worker-starts.js';

const ENTRIES = [
  ...['krelay', 'krelay/worker', 'krelay/model', 'krelay/model/worker', 'krelay/settings'],
  ...['krelay/react', 'krelay/vue', 'krelay/svelte', 'krelay/mobx', 'krelay/redux'],
  ...['krelay/browser', 'krelay/inspector'],
];

/**
 * A framework that names the entries of Vite's scan may leave out its routes, as React Router and Nuxt do. KRelay's
 * entries share code, so each one that Vite found later would make it bundle the others anew, and reload the page.
 */
export const prebundlePlugin: Plugin = {
  name: 'krelay:prebundle',
  apply: 'serve',
  config: {
    order: 'post',
    handler({ optimizeDeps, environments }) {
      const { entries, exclude, noDiscovery } = { ...optimizeDeps, ...environments?.client?.optimizeDeps };
      const isLinked = isAppModule(import.meta.url);
      const isBundled = !isLinked && !exclude?.includes('krelay') && !noDiscovery;
      return entries && isBundled ? { optimizeDeps: { include: ENTRIES } } : undefined;
    },
  },
};
