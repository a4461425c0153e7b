import type { Plugin } from 'vite';
import { checkOptions, FLAG } from '../common/checks/options.js';
import { demand } from '../common/errors/error.js';
import { apartPlugin } from './build/apart.js';
import { preloadPlugin, StartFiles } from './build/preload-links.js';
import { sharingPlugin } from './build/sharing.js';
import { prebundlePlugin } from './dev/prebundle.js';
import { restartPlugin } from './dev/restart.js';
import { scanPlugin } from './dev/scan.js';

interface Options {
  /** With `false`, Vite builds each worker apart, as it does without the plugin. */
  share?: boolean;
}

const versionPlugin: Plugin = {
  name: 'krelay:version',
  // An app on a newer Vite may have a test runner that brings Vite 5. The plugin has nothing to do there.
  configResolved: (config) =>
    demand(
      (config.command === 'serve' && config.server.hmr === false) || 'environments' in config,
      'For the plugin of krelay/vite, Vite',
      'version 6 or newer. Upgrade Vite, or remove the plugin',
    ),
};

/**
 * In a build, the page preloads its workers, and under Vite 8 they share the code that both import. In
 * development, an edit of a worker restarts that worker, and not the page. Put it after the plugin of your framework.
 *
 * @example
 * export default defineConfig({ plugins: [react(), krelay()] });
 */
export function krelay(options: Options = {}): Plugin[] {
  checkOptions(options, { share: FLAG });
  const forDevelopment = [versionPlugin, scanPlugin(), prebundlePlugin, restartPlugin()];
  if (options.share === false) return forDevelopment;
  const startFiles = new StartFiles();
  // Sharing comes first, so that it sees only the app's own worker options.
  return [...forDevelopment, sharingPlugin(startFiles), apartPlugin(startFiles), preloadPlugin(startFiles)];
}
