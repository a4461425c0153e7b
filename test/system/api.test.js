import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apiReports } from '../../scripts/api-report.js';

test.each(Object.entries(apiReports()))('%s is what the built declarations say', (path, report) => {
  expect(report, 'The public API has changed. If that is meant, run `npm run api`.').toBe(
    readFileSync(path, 'utf8'),
  );
});
