// Small apps outside the checkout, which get the library as a user does.
import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright';
import { preview } from 'vite';
import { expect, inject, onTestFinished } from 'vitest';
import { chromiumOptions } from '../../scripts/browsers.js';
import { examplesOf } from '../../scripts/doc-examples.js';
import { freePort, run, userEnvironment } from '../support/shell.js';
import { until } from '../support/waiting.js';

export const README = examplesOf('README.md');
export const html = (script, type = 'module') =>
  `<!doctype html><link rel="icon" href="data:,"><body><script type="${type}" src="${script}"></script></body>`;

/** What a test does with the app in a folder. */
export function appIn(root) {
  return {
    root,
    run: (command) => run(command, { cwd: root }),
    read: (name) => readFileSync(join(root, name), 'utf8'),
    write(texts) {
      for (const [name, text] of Object.entries(texts)) {
        mkdirSync(dirname(join(root, name)), { recursive: true });
        writeFileSync(join(root, name), text);
      }
    },
    /** Runs a server's command, in which `$PORT` is a free port, until the test ends. Resolves with its address. */
    async start(command) {
      const port = await freePort();
      const env = { ...userEnvironment, PORT: port, HOST: '127.0.0.1' };
      const server = spawn(command, { cwd: root, env, shell: true, detached: true, stdio: 'ignore' });
      onTestFinished(() => process.kill(-server.pid, 'SIGKILL'));
      const url = `http://127.0.0.1:${port}/`;
      await until(() => fetch(url).catch(() => false));
      return url;
    },
    /** Serves a folder's files as they are, until the test ends. Resolves with the address. */
    async serve(outDir) {
      const local = { host: '127.0.0.1', port: 0 };
      const server = await preview({
        root,
        configFile: false,
        logLevel: 'error',
        build: { outDir },
        preview: local,
      });
      onTestFinished(() => server.close());
      return server.resolvedUrls.local[0];
    },
  };
}

/** An app of the README's files, a `template` from `apps/` and `files`, with the library and `packages` installed. */
export async function makeApp({ packages = '', template, files, library = inject('tarball') }) {
  const root = mkdtempSync(join(inject('scratch'), 'app-'));
  const app = appIn(root);
  app.write({ 'package.json': '{ "type": "module" }', 'index.html': html('/main.ts'), ...README, ...files });
  if (template) cpSync(new URL(`apps/${template}`, import.meta.url), root, { recursive: true });
  await app.run(`npm install --prefer-offline --no-audit --no-fund "${library}" ${packages}`);
  return app;
}

/** Whether Vite's dev server says that it has bundled a new dependency, and not that a file has changed. */
function isReloadForDependency(payload) {
  const { type, triggeredBy } = JSON.parse(payload);
  return type === 'full-reload' && !triggeredBy;
}

/**
 * Opens the address in Chromium. An uncaught error, or one on the console, fails the test, unless it is `expected`. A new
 * dependency makes Vite break the running page and then reload it, so the errors of that one page do not count.
 */
export async function visit(url, expected = []) {
  const browser = await chromium.launch(chromiumOptions());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => {
      if (isReloadForDependency(payload)) page.once('framenavigated', () => errors.splice(0));
    }),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(errors.filter((error) => !expected.includes(error))).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const bannerAt = async (url) => (await visit(url)).getByText('Welcome back').textContent();

export const VITE_DEV = 'npx vite --host 127.0.0.1 --port $PORT --strictPort';
