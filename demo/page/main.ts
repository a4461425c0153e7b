import { KRelay } from 'krelay';
import { browserFiles, FilesFeature } from 'krelay/browser';
import { mountControls, showPreferences } from './controls.js';
import { find } from './dom.js';
import { type Engine, startInWorker, startOnPage } from './engine.js';
import { mountLab, type Place } from './lab.js';
import { mountScreen } from './screen.js';
import { createToaster } from './toaster.js';

const toaster = document.body.appendChild(createToaster());
KRelay.register(FilesFeature, browserFiles(), { owner: document });

let engine: Engine | undefined;
let lifetime = new AbortController();

/** Ends the view-model, with its photos and all that is bound to it, and starts another. */
async function runIn(place: Place): Promise<void> {
  lifetime.abort();
  engine = void engine?.stop();
  const { signal } = (lifetime = new AbortController());
  find('#app').inert = place === 'nowhere';
  find('#stopped').hidden = place !== 'nowhere';
  if (place === 'nowhere') return;

  const started = place === 'worker' ? startInWorker() : await startOnPage();
  if (signal.aborted) return started.stop();
  engine = started;
  mountControls(engine.model, signal);
  mountScreen(engine.model, ({ preferences }) => showPreferences(preferences), signal);
}

mountLab({ toaster, model: () => engine?.model, runIn });
void runIn('worker');

// For browser tests, and for a look around in the console.
if (new URLSearchParams(location.search).has('record')) {
  void import('krelay/testing').then(({ recordCommands }) =>
    Object.assign(window, { recording: recordCommands(KRelay) }),
  );
}
