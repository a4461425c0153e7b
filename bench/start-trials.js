// How soon an app shows its rows, with the Vite plugin and without. These trials run in Node.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { krelay } from 'krelay/vite';
import { chromium } from 'playwright';
import { build, createServer } from 'vite';
import { chromiumOptions } from '../scripts/browsers.js';
import { serveSlowly } from './slow-line.js';

const APPS = {
  tracker: { source: 'demo', page: 'tracker/index.html', path: '/issues', row: '.issues a' },
  library: { source: 'bench/shared-library', page: 'index.html', path: '/', row: 'li' },
};

/** A copy of the app, in which KRelay is installed as a package. Returns Vite's config for it. */
function install(scratch, app, way) {
  const root = join(scratch, `${app}-${way}`);
  if (!existsSync(root)) {
    cpSync(APPS[app].source, root, { recursive: true });
    mkdirSync(join(root, 'node_modules'));
    for (const name of readdirSync('node_modules').filter((each) => !each.startsWith('.')))
      symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name));
    for (const name of ['package.json', 'dist'])
      cpSync(name, join(root, 'node_modules/krelay', name), { recursive: true });
    cpSync('tsconfig.base.json', join(scratch, 'tsconfig.base.json'));
  }
  const own =
    way === 'plugin' ? { plugins: [react(), krelay()] } : { plugins: [react()], worker: { format: 'es' } };
  const input = join(root, APPS[app].page);
  return {
    root,
    configFile: false,
    logLevel: 'error',
    build: { sourcemap: 'hidden', rolldownOptions: { input } },
    ...own,
  };
}

/** In a new browser, whose cache is empty. */
async function withPage(use) {
  const browser = await chromium.launch(chromiumOptions());
  try {
    return await use(await browser.newPage());
  } finally {
    await browser.close();
  }
}

/** Resolves with the time at which the page first has that many rows, whether or not it reloads before. */
async function timeOfRows(page, selector, count) {
  const hasRows = ([selector, count]) => document.querySelectorAll(selector).length === count && Date.now();
  return (await page.waitForFunction(hasRows, [selector, count])).jsonValue();
}

/** Vite gives the sources of a page and of a worker from different folders. */
const nameOf = (source) => source.replace(/^.*\/(node_modules|\w+-plain|\w+-plugin)\/|^(\.\.\/)+/, '');

function countRepeats(files) {
  const modules = files
    .filter((file) => existsSync(`${file}.map`))
    .flatMap((file) => JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources.map(nameOf));
  return modules.length - new Set(modules).size;
}

async function firstRows({ app, way }, scratch) {
  const config = install(scratch, app, way);
  await build(config);
  const server = await serveSlowly(join(config.root, 'dist'), APPS[app].page);
  try {
    return await withPage(async (page) => {
      const start = Date.now();
      await page.goto(server.url + APPS[app].path, { waitUntil: 'commit' });
      const ms = (await timeOfRows(page, APPS[app].row, 25)) - start;
      const kB = server.sent.reduce((sum, { bytes }) => sum + bytes, 0) / 1000;
      return { ms, kB, repeats: countRepeats(server.sent.map(({ file }) => file)) };
    });
  } finally {
    server.close();
  }
}

async function edit({ way }, scratch) {
  const config = install(scratch, 'tracker', way);
  const file = join(config.root, 'tracker/model/issue-list.ts');
  const original = readFileSync('demo/tracker/model/issue-list.ts', 'utf8');
  const setPageSize = (size) =>
    writeFileSync(file, original.replace('PAGE_SIZE = 25', `PAGE_SIZE = ${size}`));
  // Vite answers each address that is no file with this page.
  cpSync(join(config.root, APPS.tracker.page), join(config.root, 'index.html'));
  const server = await createServer({
    ...config,
    server: { host: '127.0.0.1', port: 0, fs: { strict: false } },
  });
  await server.listen();
  try {
    return await withPage(async (page) => {
      await page.goto(new URL(APPS.tracker.path, server.resolvedUrls.local[0]).href);
      await timeOfRows(page, APPS.tracker.row, 25);
      const times = [];
      for (let size = 26; size <= 32; size++) {
        // A person's edits do not follow each other at once, and a file watcher would merge them.
        await page.waitForTimeout(500);
        const start = Date.now();
        setPageSize(size);
        times.push((await timeOfRows(page, APPS.tracker.row, size)) - start);
      }
      return { ms: times.sort((a, b) => a - b)[times.length >> 1] };
    });
  } finally {
    await server.close();
    // The next round builds the same copy.
    writeFileSync(file, original);
  }
}

export const START_TRIALS = { firstRows, edit };
