// Each driver opens tabs that can evaluate an expression, and await it. Playwright cannot drive Debian's builds.
import { spawn } from 'node:child_process';
import puppeteer from 'puppeteer-core';
import { chromiumOptions, findBrowser } from '../../scripts/browsers.js';
import { freePort } from '../support/shell.js';
import { until } from '../support/waiting.js';

async function withPuppeteer(options) {
  const browser = await puppeteer.launch(options);
  return {
    async open(url) {
      const page = await browser.newPage();
      await page.goto(url);
      return { page, evaluate: (expression) => page.evaluate(expression), close: () => page.close() };
    },
    close: () => browser.close(),
  };
}

export const chromium = (...args) => withPuppeteer(chromiumOptions(...args));

export const firefox = (preferences) =>
  withPuppeteer({
    browser: 'firefox',
    // Each worker loads over a hundred modules, and Puppeteer would be told of every one.
    networkEnabled: false,
    executablePath: findBrowser('firefox'),
    // No name is looked up, so nothing but 127.0.0.1 is reached.
    extraPrefsFirefox: { 'network.dns.disabled': true, ...preferences },
  });

export async function webkit() {
  const port = await freePort();
  const command = ['-a', findBrowser('webkit'), `--port=${port}`, '--host=127.0.0.1'];
  const driver = spawn(findBrowser('display'), command, { detached: true, stdio: 'ignore' });
  const stop = () => process.kill(-driver.pid);

  async function request(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver ${path}: ${value.error}: ${value.message}`);
    return value;
  }

  let session;
  try {
    await until(() => request('GET', '/status').catch(() => false));
    const capabilities = { alwaysMatch: { timeouts: { script: 120_000 } } };
    session = `/session/${(await request('POST', '/session', { capabilities })).sessionId}`;
  } catch (error) {
    stop();
    throw error;
  }
  const firstWindow = await request('GET', `${session}/window`);
  const turnTo = (handle) => request('POST', `${session}/window`, { handle });

  return {
    async open(url) {
      await turnTo(firstWindow);
      // A tab would stay hidden, and get no frames.
      const { handle } = await request('POST', `${session}/window/new`, { type: 'window' });
      await turnTo(handle);
      await request('POST', `${session}/url`, { url });
      return {
        async evaluate(expression) {
          await turnTo(handle);
          return request('POST', `${session}/execute/sync`, { script: `return (${expression})`, args: [] });
        },
        close: () => turnTo(handle).then(() => request('DELETE', `${session}/window`)),
      };
    },
    close: () => request('DELETE', session).finally(stop),
  };
}
