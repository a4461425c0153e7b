// `npm run bench` measures everything and rewrites the figures in the docs.
// `npm run bench -- <pattern>` measures what matches, and only prints.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { format, resolveConfig } from 'prettier';
import { build, preview } from 'vite';
import { chromiumOptions } from '../scripts/browsers.js';
import { writeExamples } from '../scripts/doc-examples.js';
import { MEASUREMENTS } from './plan.js';
import { report } from './report.js';
import { START_TRIALS } from './start-trials.js';
import { workerTimeOf } from './worker-time.js';

const ROUNDS = Number(process.env.KRELAY_BENCH_ROUNDS ?? 7);
const PAGE = 'docs/performance.md';
const pattern = process.argv[2];
const names = Object.keys(MEASUREMENTS).filter((name) => new RegExp(pattern ?? '').test(name));

const scratch = mkdtempSync(join(tmpdir(), 'krelay-bench-'));
const config = {
  configFile: false,
  root: 'bench',
  logLevel: 'error',
  build: { outDir: join(scratch, 'site') },
  worker: { format: 'es' },
  // Isolation makes the clock fine enough to time one command.
  preview: {
    host: '127.0.0.1',
    port: 0,
    headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
  },
};
writeExamples();
await build(config);
const server = await preview(config);
// A profile on disk, as a user's is: without one, IndexedDB would stay in memory.
const browser = await chromium.launchPersistentContext(
  join(scratch, 'profile'),
  chromiumOptions('--enable-precise-memory-info', '--enable-blink-features=ForceEagerMeasureMemory'),
);
const version = browser.browser().version();

/** A page each, so that no way inherits another's garbage. */
async function measureInPage(trial, input) {
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls.local[0]);
  const run = () => page.evaluate(([trial, input]) => globalThis.trials[trial](input), [trial, input]);
  const sample = input.traced ? { threadMs: (await workerTimeOf(page, run)) / input.count } : await run();
  await page.close();
  return sample;
}

const samples = Object.fromEntries(names.map((name) => [name, []]));
try {
  for (let round = 1; round <= ROUNDS; round++) {
    for (const name of names) {
      console.error(`round ${round} of ${ROUNDS}: ${name}`);
      const [trial, input] = MEASUREMENTS[name];
      samples[name].push(await (START_TRIALS[trial]?.(input, scratch) ?? measureInPage(trial, input)));
    }
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
  rmSync(scratch, { recursive: true });
}

const { figures, targets, forDocs, chart } = report(samples);
const tidy = async (markdown) => format(markdown, { ...(await resolveConfig(PAGE)), parser: 'markdown' });
console.log(await tidy(`${figures}\n\n${targets}`));

if (!pattern) {
  const machine = `Chromium ${version}, headless, on ${cpus().length} cores of an ${cpus()[0].model.trim()}.`;
  const section = [
    `${machine} ${ROUNDS > 1 ? `Median of ${ROUNDS} rounds` : 'One round'}. A rate is better when higher, and all else when lower.`,
    ...forDocs(),
  ];
  const figuresSection = /(?<=<!-- figures -->)[^]*(?=<!-- \/figures -->)/;
  writeFileSync(
    PAGE,
    await tidy(readFileSync(PAGE, 'utf8').replace(figuresSection, `\n\n${section.join('\n\n')}\n\n`)),
  );
  writeFileSync('docs/benchmark.svg', chart());
}
