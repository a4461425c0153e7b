import { existsSync, readFileSync, rmSync } from 'node:fs';

export const resultsFile = (name) => `test-results/${name}.json`;

export function clearResults(names) {
  for (const name of names) rmSync(resultsFile(name), { force: true });
}

/** A runner that left no results counts as one failure, and so does a file that did not load. */
function count(name) {
  if (!existsSync(resultsFile(name))) return [0, 1];
  const results = JSON.parse(readFileSync(resultsFile(name), 'utf8'));
  if (results.stats)
    return [results.stats.expected, results.stats.unexpected + results.stats.flaky + results.errors.length];
  return [results.numPassedTests, results.numFailedTests || Number(!results.success)];
}

/** Prints `N passed, N failed`, and returns whether none failed. */
export function printTotal(names) {
  const [passed, failed] = names.map(count).reduce((sum, [a, b]) => [sum[0] + a, sum[1] + b]);
  console.log(`${passed} passed, ${failed} failed`);
  return failed === 0;
}
