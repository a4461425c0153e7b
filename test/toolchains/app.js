// Small apps outside the checkout, which get the library as a user does.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright';
import { preview } from 'vite';
import { expect, inject, onTestFinished } from 'vitest';
import { chromiumOptions } from '../../scripts/browsers.js';
import { FIRST_COMMAND } from '../../scripts/doc-examples.js';
import { freePort, run, userEnvironment } from '../support/shell.js';
import { until } from '../support/waiting.js';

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
    edit(name, from, to) {
      expect(this.read(name)).toContain(from);
      this.write({ [name]: this.read(name).replace(from, to) });
    },
    /** Copies in the files of a folder in `apps/`. */
    copy: (template) => cpSync(new URL(`apps/${template}`, import.meta.url), root, { recursive: true }),
    /** Runs a command until the test ends, or the returned function is called. */
    spawn(command, variables) {
      const env = { ...userEnvironment, ...variables };
      const child = spawn(command, { cwd: root, env, shell: true, detached: true, stdio: 'ignore' });
      const exit = once(child, 'exit');
      async function stop(signal) {
        if (child.signalCode === null && child.exitCode === null) process.kill(-child.pid, signal);
        await exit;
      }
      onTestFinished(() => stop('SIGKILL'));
      return () => stop('SIGTERM');
    },
    /** Runs a server's command, in which `$PORT` is a free port, until the test ends or `stop`. Resolves with its address. */
    async start(command, port) {
      port ??= await freePort();
      this.stop = this.spawn(command, { PORT: port, HOST: '127.0.0.1' });
      const url = `http://127.0.0.1:${port}/`;
      await until(() => fetch(url).catch(() => false));
      return url;
    },
    /** Serves a folder's files as they are, until the test ends. Resolves with the address. */
    async serve(outDir, { base, headers } = {}) {
      const local = { host: '127.0.0.1', port: 0 };
      const server = await preview({
        root,
        base,
        configFile: false,
        logLevel: 'error',
        build: { outDir },
        preview: { ...local, headers },
      });
      onTestFinished(() => server.close());
      return server.resolvedUrls.local[0];
    },
  };
}

/** Installs each set of packages once in a run. Resolves with the folder. */
async function install(packages) {
  const root = join(inject('scratch'), `install-${createHash('sha256').update(packages).digest('hex')}`);
  if (!existsSync(join(root, 'package-lock.json'))) {
    appIn(root).write({ 'package.json': '{ "type": "module" }' });
    await appIn(root).run(`npm install --prefer-offline --no-audit --no-fund ${packages}`);
  }
  return root;
}

/** An app of the first command's files, a `template` from `apps/` and `files`, with the library and `packages` installed. */
export async function makeApp({ packages = '', template, files, library = inject('tarball') }) {
  const app = appIn(mkdtempSync(join(inject('scratch'), 'app-')));
  cpSync(await install(`"${library}" ${packages}`.trim()), app.root, {
    recursive: true,
    verbatimSymlinks: true,
  });
  app.write({ 'index.html': html('/main.ts'), ...FIRST_COMMAND, ...files });
  if (template) app.copy(template);
  return app;
}

/** The errors that Vite's dev server causes in a running page when it bundles a new dependency, each with its sign. */
const VITE_FAULTS = [
  {
    // The hot update imports the new bundle of React, beside the old one that renders the page.
    hasStruck: (responses) =>
      new Set(responses.map((it) => it.url()).filter((url) => /\/deps\/react-[\w-]{8}\.js/.test(url))).size >
      1,
    errors: /^Invalid hook call|^Cannot read properties of null \(reading 'use\w+'\)/,
  },
  {
    // A module of the old bundle is no longer served.
    hasStruck: (responses) => responses.some((it) => it.status() === 504),
    errors: /Outdated Optimize Dep|Failed to reload|dynamically imported module|worker failed to start/,
  },
];

/**
 * Opens the address in Chromium. An uncaught error, or one on the console, fails the test, unless it is `expected`, or
 * belongs to a fault of Vite's on a page that Vite has since reloaded.
 */
export async function visit(url, expected = []) {
  const browser = await chromium.launch(chromiumOptions());
  const page = await (await browser.newContext()).newPage();
  const loads = [{ errors: [], responses: [] }];
  page.on('framenavigated', () => loads.push({ errors: [], responses: [] }));
  page.on('response', (response) => loads.at(-1).responses.push(response));
  page.on('pageerror', (error) => loads.at(-1).errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && loads.at(-1).errors.push(message.text()));
  onTestFinished(async () => {
    await browser.close();
    for (const load of loads) {
      const faults =
        load === loads.at(-1) ? [] : VITE_FAULTS.filter(({ hasStruck }) => hasStruck(load.responses));
      const isExplained = (error) =>
        expected.some((each) => (each.test ? each.test(error) : each === error)) ||
        faults.some(({ errors }) => errors.test(error));
      expect(load.errors.filter((error) => !isExplained(error))).toEqual([]);
    }
  });
  await page.goto(url);
  return page;
}

export const bannerAt = async (url) => (await visit(url)).getByText('Welcome back').textContent();

export const VITE_DEV = 'npx vite --host 127.0.0.1 --port $PORT --strictPort';
