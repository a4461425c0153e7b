import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

export const resultsFile = (name) => `test-results/${name}.json`;

const load = (name) => JSON.parse(readFileSync(resultsFile(name), 'utf8'));

export function clearResults(names) {
  for (const name of names) rmSync(resultsFile(name), { force: true });
}

/** A runner can fail with no failure in its results, as Vitest does after an unhandled rejection. */
export function recordExitStatus(name, exitStatus) {
  if (!existsSync(resultsFile(name))) return;
  writeFileSync(resultsFile(name), JSON.stringify({ ...load(name), exitStatus }));
}

/** The first lines of an error, indented to stand under the name of its test. */
const excerpt = (error = '') =>
  stripVTControlCharacters(error)
    .split('\n')
    .filter((line) => line.trim())
    .slice(0, 6)
    .map((line) => `\n    ${line.slice(0, 200)}`)
    .join('');

function fromVitest({ numPassedTests, testResults }) {
  // Vitest's results have no message for a timeout, so only the duration shows one.
  const describe = ({ fullName, duration = 0, failureMessages }) =>
    `${fullName} (${Math.round(duration)} ms)${excerpt(failureMessages[0])}`;
  const failures = testResults
    .filter((file) => file.status === 'failed')
    .flatMap((file) => {
      const path = relative('.', file.name);
      const failed = file.assertionResults.filter((test) => test.status === 'failed');
      return failed.length
        ? failed.map((test) => `${path}: ${describe(test)}`)
        : [`${path}: outside its tests${excerpt(file.message)}`];
    });
  return { passed: numPassedTests, failures };
}

function fromPlaywright({ stats, suites }) {
  const specsOf = (suite) => [...suite.specs, ...(suite.suites ?? []).flatMap(specsOf)];
  const errorOf = (spec) => spec.tests.flatMap((test) => test.results).find(({ error }) => error)?.error;
  const failures = suites
    .flatMap(specsOf)
    .filter((spec) => spec.tests.some((test) => ['unexpected', 'flaky'].includes(test.status)))
    .map((spec) => `${spec.file}: ${spec.title}${excerpt(errorOf(spec)?.message)}`);
  return { passed: stats.expected, failures };
}

function read(name) {
  if (!existsSync(resultsFile(name))) return { passed: 0, failures: [`${name}: left no results`] };
  const results = load(name);
  const { passed, failures } = results.stats ? fromPlaywright(results) : fromVitest(results);
  if (results.exitStatus !== 0 && !failures.length) failures.push(`${name}: outside its tests`);
  return { passed, failures };
}

/**
 * Prints each failure with its error, so that the end of a log is enough, then `N passed, N failed`. Returns whether
 * none failed.
 */
export function printTotal(names) {
  const runs = names.map(read);
  const passed = runs.reduce((sum, run) => sum + run.passed, 0);
  const failures = runs.flatMap((run) => run.failures);
  for (const failure of failures) console.log(`Failed: ${failure}`);
  console.log(`${passed} passed, ${failures.length} failed`);
  return failures.length === 0;
}
