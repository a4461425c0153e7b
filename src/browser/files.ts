import { demand } from '../common/errors/error.js';
import type { Files } from './contracts.js';
import { done, lacksGesture, type Outcome, settle } from './outcome.js';

/** Safari reads a download's URL some time after the click. */
const DOWNLOAD_URL_MS = 60_000;

async function choose({
  accept = '',
  multiple = false,
  capture,
}: Parameters<Files['pick']>[0]): Promise<Outcome<File[]>> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    accept,
    multiple,
    hidden: true,
  });
  if (capture) input.setAttribute('capture', capture);
  // iOS sends no events to an input that is out of the document.
  const host = Object.assign(document.createElement('div'), { hidden: true });
  // The input's `change` and `cancel` do not leave a shadow root, so the app cannot take them for its own.
  host.attachShadow({ mode: 'open' }).append(input);
  document.body.append(host);
  try {
    await new Promise((resolve) => {
      input.onchange = resolve;
      input.oncancel = resolve;
      // `input` does leave it.
      input.oninput = (event) => event.stopPropagation();
      // Unlike `click`, it throws when the browser will not open the chooser.
      input.showPicker();
    });
    return input.files?.length ? done([...input.files]) : { status: 'cancelled' };
  } finally {
    host.remove();
  }
}

/** Implements `FilesFeature` with the browser's file chooser and downloads. */
export function browserFiles(): Files {
  return {
    pick: (options, report) =>
      settle(
        report,
        () => {
          if (!HTMLInputElement.prototype.showPicker) return 'unsupported';
          return lacksGesture() ? 'needs-gesture' : choose(options);
        },
        ({ name }) => (name === 'NotAllowedError' ? 'needs-gesture' : undefined),
      ),

    save: (file, report) =>
      settle(report, () => {
        const { name, data } = file;
        demand(typeof data === 'string' || data instanceof Blob, "A file's data", 'a Blob or a string');
        const href = URL.createObjectURL(typeof data === 'string' ? new Blob([data]) : data);
        Object.assign(document.createElement('a'), { href, download: name }).click();
        setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_URL_MS);
        return done(undefined);
      }),
  };
}
