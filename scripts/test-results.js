import { existsSync, readFileSync, rmSync } from 'node:fs';
import { relative } from 'node:path';

export const resultsFile = (name) => `test-results/${name}.json`;

export function clearResults(names) {
  for (const name of names) rmSync(resultsFile(name), { force: true });
}

function fromVitest({ numPassedTests, testResults, success }) {
  const failures = testResults
    .filter((file) => file.status === 'failed')
    .flatMap((file) => {
      const path = relative('.', file.name);
      const failed = file.assertionResults.filter((test) => test.status === 'failed');
      return failed.length
        ? failed.map((test) => `${path}: ${test.fullName}`)
        : [`${path}: outside its tests`];
    });
  return {
    passed: numPassedTests,
    failures: success || failures.length ? failures : ['Vitest: outside its tests'],
  };
}

function fromPlaywright({ stats, suites, errors }) {
  const specsOf = (suite) => [...suite.specs, ...(suite.suites ?? []).flatMap(specsOf)];
  const failures = suites
    .flatMap(specsOf)
    .filter((spec) => spec.tests.some((test) => ['unexpected', 'flaky'].includes(test.status)))
    .map((spec) => `${spec.file}: ${spec.title}`);
  return {
    passed: stats.expected,
    failures: [...failures, ...errors.map(() => 'Playwright: outside its tests')],
  };
}

function read(name) {
  if (!existsSync(resultsFile(name))) return { passed: 0, failures: [`${name}: left no results`] };
  const results = JSON.parse(readFileSync(resultsFile(name), 'utf8'));
  return results.stats ? fromPlaywright(results) : fromVitest(results);
}

/** Names each failure, so that the end of a log is enough, then prints `N passed, N failed`. Returns whether none failed. */
export function printTotal(names) {
  const runs = names.map(read);
  const passed = runs.reduce((sum, run) => sum + run.passed, 0);
  const failures = runs.flatMap((run) => run.failures);
  for (const failure of failures) console.log(`Failed: ${failure}`);
  console.log(`${passed} passed, ${failures.length} failed`);
  return failures.length === 0;
}
