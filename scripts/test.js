// Runs each test runner, then prints the sum of their own counts. Given the name of a suite, it runs that one.
import { spawnSync } from 'node:child_process';
import { findBrowser } from './browsers.js';
import { clearResults, printTotal, recordExitStatus, resultsFile } from './test-results.js';

const vitest = (name, projects) =>
  `vitest run ${projects.map((project) => `--project ${project}`).join(' ')} ` +
  `--reporter default --reporter json --outputFile ${resultsFile(name)}`;

const SUITES = {
  quick: { vitest: vitest('vitest', ['unit', 'browser', 'system']) },
  slow: { slow: vitest('slow', ['slow', 'slow-browser']), playwright: 'playwright test' },
  engines: { engines: vitest('engines', ['engines']) },
  toolchains: { toolchains: vitest('toolchains', ['toolchains']) },
};

const [, , suite = 'quick'] = process.argv;
const runs = SUITES[suite];

process.env.KRELAY_CHROMIUM = findBrowser('chromium');
const names = Object.keys(runs);
clearResults(names);
for (const [name, command] of Object.entries(runs)) {
  recordExitStatus(name, spawnSync(command, { shell: true, stdio: 'inherit' }).status);
}
process.exit(printTotal(names) ? 0 : 1);
