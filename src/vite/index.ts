import type { Plugin } from 'vite';
import { checkOptions, FLAG } from '../common/checks/options.js';
import { demand } from '../common/errors/error.js';
import { preloadHelperPlugin } from './build/preload-helper.js';
import { sharingPlugin } from './build/sharing.js';
import { restartPlugin } from './dev/restart.js';
import { scanPlugin } from './dev/scan.js';

interface Options {
  /** With `false`, Vite builds each worker apart, as it does without the plugin. */
  share?: boolean;
}

const versionPlugin: Plugin = {
  name: 'krelay:version',
  configResolved: (config) =>
    demand(
      'environments' in config,
      'For the plugin of krelay/vite, Vite',
      'version 6 or newer. Upgrade Vite, or remove the plugin',
    ),
};

/**
 * In a build, the page and its workers share the code that both import, and the page preloads the workers. In
 * development, an edit of a worker restarts that worker, and not the page. Put it after the plugin of your framework.
 *
 * @example
 * export default defineConfig({ plugins: [react(), krelay()] });
 */
export function krelay(options: Options = {}): Plugin[] {
  checkOptions(options, { share: FLAG });
  const forBuild = options.share === false ? [] : [sharingPlugin(), preloadHelperPlugin()];
  return [versionPlugin, scanPlugin(), restartPlugin(), ...forBuild];
}
