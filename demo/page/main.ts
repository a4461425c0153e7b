import { KRelay } from 'krelay';
import { browserFiles, FilesFeature } from 'krelay/browser';
import { app } from './app.js';
import { mountControls } from './controls.js';
import { fill, find, follow, onClick } from './dom.js';
import { mountLab } from './lab.js';
import { mountScreen } from './screen.js';
import { createToaster } from './toaster.js';

const STOPPED = 'The worker has stopped. Its photos went with it.';
const NOT_LOADED = 'The app could not load. Check your connection, and try again.';

const notice = find('#stopped');
/** Whether the latest worker has been ready. */
let hasRun = false;

/** The app is of no use without its worker, so a notice takes its place. */
function showStatus(): void {
  const { status } = app.getState();
  if (status === 'ready') hasRun = true;
  const hadFocus = notice.matches(':focus-within');
  notice.hidden = status !== 'failed';
  find('#app').hidden = status === 'failed';
  if (hadFocus) find('#zone button').focus();
  if (status !== 'failed') return;
  fill(notice, { cause: hasRun ? STOPPED : NOT_LOADED });
  hasRun = false;
  find('button', notice).focus();
}

KRelay.register(FilesFeature, browserFiles(), { owner: document });
mountScreen();
mountControls();
mountLab(document.body.appendChild(createToaster()));
onClick(notice, { restart: app.start });
follow(app, (state) => state.status, showStatus);

// For browser tests, and for a look around in the console.
if (new URLSearchParams(location.search).has('record')) {
  void import('krelay/testing').then(({ recordCommands }) =>
    Object.assign(window, { recording: recordCommands(KRelay) }),
  );
}
