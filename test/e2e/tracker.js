// What the tests of the issue tracker share.
import { expect } from '@playwright/test';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const link = (page, name) => page.getByRole('link', { name });
export const rows = (page) => page.getByRole('list', { name: 'Issues' }).getByRole('listitem');
export const heading = (page) => page.getByRole('heading', { level: 2 });
export const pane = (page, id) => page.getByRole('form', { name: `Issue ${id}` });
export const blockWorker = (page) => button(page, 'Block for 3 s').click();

export const linesOf = ({ bytes }) => bytes.toString().split('\r\n');

export const accountBar = (page) => page.getByRole('region', { name: 'Account' });

/** With real keys. In Firefox, Playwright's `fill` sets the value in a way that React does not notice. */
export async function typeInto(input, text) {
  await expect(input).toBeEnabled();
  await input.press('ControlOrMeta+a');
  await input.pressSequentially(text);
}

export async function pick(page, text) {
  await expect(button(page, 'Import CSV')).toBeEnabled();
  const file = { name: 'zebras.csv', mimeType: 'text/csv', buffer: Buffer.from(text) };
  await page.locator('[type=file]').setInputFiles(file);
}
