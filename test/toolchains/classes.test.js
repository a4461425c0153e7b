// Real libraries' classes cross in a minified build, and a chart and a table take a frozen state.
import { expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.js';
import { html, makeApp, visit } from './app.js';

const PACKAGES = [
  'vite@8 zustand@5 decimal.js@10 luxon@3 dayjs@1 temporal-polyfill@1 protobufjs@8 buffer@6',
  'chart.js@4 @tanstack/table-core@8',
];

test('a minified app keeps the meaning of its values', async () => {
  const app = await makeApp({
    packages: PACKAGES.join(' '),
    template: 'classes',
    files: { 'index.html': html('/main.js'), 'classes.ts': examplesOf('docs/values.md')['classes.ts'] },
  });
  await app.run('npx vite build');
  const page = await visit(await app.serve('dist'));
  const outcome = await page.evaluate('outcome');
  const MEANINGS = {
    line: '2 × tea: 0.6',
    decimal: '0.30000000000000000001',
    luxon: '2026-12-25T00:00:00.000+01:00',
    dayjs: 1970,
    temporal: '2026-12-25',
    protobuf: ['', 7, 'age'],
    buffer: 'tea',
  };
  expect(outcome).toEqual({
    inWorker: MEANINGS,
    result: MEANINGS,
    state: MEANINGS,
    keepsIdentity: true,
    isSoldOut: true,
    undeclared: expect.stringMatching(/at \.span is a .*defineClass\(/),
    table: [[3, 2, 1], 0],
    chart: [3, 4],
  });
});
