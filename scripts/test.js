// Runs each test runner, then prints the sum of their own counts. Given a Vitest project, it runs only that.
import { spawnSync } from 'node:child_process';
import { findBrowser } from './browsers.js';
import { clearResults, printTotal, recordExitStatus, resultsFile } from './test-results.js';

const vitest = (name, projects) =>
  `vitest run ${projects.map((project) => `--project ${project}`).join(' ')} ` +
  `--reporter default --reporter json --outputFile ${resultsFile(name)}`;

const [, , project] = process.argv;
const runs = project
  ? { [project]: vitest(project, [project]) }
  : { vitest: vitest('vitest', ['unit', 'browser', 'system']), playwright: 'playwright test' };

process.env.KRELAY_CHROMIUM = findBrowser('chromium');
const names = Object.keys(runs);
clearResults(names);
for (const [name, command] of Object.entries(runs)) {
  recordExitStatus(name, spawnSync(command, { shell: true, stdio: 'inherit' }).status);
}
process.exit(printTotal(names) ? 0 : 1);
