// Takes the README's picture: the photo shrinker's lab, with commands that wait and one that was replayed.
import { chromium } from 'playwright';
import { createServer } from 'vite';
import { chromiumOptions } from './browsers.js';

const server = await (await createServer({ server: { port: 0 } })).listen();
const browser = await chromium.launch(chromiumOptions());
const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
await page.goto(server.resolvedUrls.local[0]);
await page.getByText('See what the relay is for').click();
const toaster = page.getByLabel('Toaster is mounted');
const sendToast = () => page.getByRole('button', { name: 'Send a toast' }).click();

// One toast waits and is replayed. Two more still wait in the picture.
await toaster.uncheck();
await sendToast();
await page.getByRole('cell', { name: '2 s' }).waitFor();
await toaster.check();
await page.getByRole('cell', { name: 'delivered: replayed', exact: true }).first().waitFor();
await toaster.uncheck();
await sendToast();
await sendToast();
await page.getByRole('cell', { name: '1 s' }).first().waitFor();
await page.locator('#lab').screenshot({ path: 'docs/demo.png' });
await Promise.all([browser.close(), server.close()]);
