// Finds the browsers that the tests need: one named by a setting, else one installed, else it installs one.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright';

const isRoot = process.getuid?.() === 0;

const ENGINES = {
  chromium: {
    setting: 'KRELAY_CHROMIUM',
    commands: ['chromium', 'google-chrome', 'google-chrome-stable'],
    paths: () => [chromium.executablePath(), '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'],
    download: 'npx playwright install chromium',
    debian: ['chromium'],
  },
  firefox: {
    setting: 'KRELAY_FIREFOX',
    commands: ['firefox-esr', 'firefox'],
    paths: () => ['/Applications/Firefox.app/Contents/MacOS/firefox'],
    debian: ['firefox-esr'],
  },
  webkit: { setting: 'KRELAY_WEBKIT_DRIVER', commands: ['WebKitWebDriver'], debian: ['webkit2gtk-driver'] },
  display: { setting: 'KRELAY_XVFB_RUN', commands: ['xvfb-run'], debian: ['xvfb', 'xauth'] },
};

const onPath = (command) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command));

export function findBrowser(name) {
  const { setting, commands, paths, download, debian } = ENGINES[name];
  const named = process.env[setting];
  if (named && !existsSync(named)) throw new Error(`${setting} is ${named}, which does not exist.`);
  const find = () => named || [...commands.flatMap(onPath), ...(paths?.() ?? [])].find(existsSync);

  const apt = `apt-get update && apt-get install -y ${debian.join(' ')}`;
  const canUseApt = isRoot && onPath('apt-get').some(existsSync);
  for (const command of [download, canUseApt && apt]) {
    if (!command || find()) continue;
    spawnSync(command, {
      shell: true,
      stdio: 'inherit',
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    });
  }
  if (find()) return find();
  throw new Error(
    `Cannot find ${commands[0]}. Run \`${download ?? `sudo sh -c '${apt}'`}\`, or set ${setting} to its path.`,
  );
}

/** Launch options for Playwright and Puppeteer: `gc()` everywhere, and no traffic but loopback's. */
export function chromiumOptions(...extraArgs) {
  return {
    executablePath: findBrowser('chromium'),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      // Chrome for Testing would turn on experiments that users do not have, such as another IndexedDB.
      '--disable-field-trial-config',
      '--disable-quic',
      // A page of insecure.test is on loopback too, but is no secure context.
      '--no-proxy-server',
      '--host-resolver-rules=MAP insecure.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
      '--js-flags=--expose-gc',
      ...(isRoot ? ['--no-sandbox'] : []),
      ...extraArgs,
    ],
  };
}
