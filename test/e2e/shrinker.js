// What the tests of the photo shrinker share.
export const button = (page, name) => page.getByRole('button', { name });
export const openLab = (page) => page.getByText('See what the relay is for').click();
export const toasts = (page) => page.locator('.toast span');

export async function choose(page, files) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'Choose photos').click(),
  ]);
  await chooser.setFiles(files);
}

/** Clicks a button, and resolves with the name and the content of the file that it saves. */
export async function download(page, name, takeDownload) {
  await button(page, name).click();
  const file = await takeDownload();
  return [file.name, file.bytes.toString('latin1')];
}
