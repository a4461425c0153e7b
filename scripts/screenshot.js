// Takes the README's picture of the demo.
import { chromium } from 'playwright';
import { createServer } from 'vite';
import { chromiumOptions } from './browsers.js';

const server = await (await createServer({ server: { port: 0 } })).listen();
const browser = await chromium.launch(chromiumOptions());
const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
await page.goto(server.resolvedUrls.local[0]);
await page.getByText('See what the relay is for').click();
await page.getByRole('button', { name: 'Try samples' }).click();
await page.getByRole('button', { name: 'Dismiss' }).click();
await page.getByRole('cell', { name: 'Shrank 6 photos' }).waitFor();
await page.screenshot({ path: 'docs/demo.png', fullPage: true });
await Promise.all([browser.close(), server.close()]);
