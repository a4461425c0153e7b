// Registers every browser feature, and lets a test call them from a real worker.
import { KRelay } from 'krelay';
import * as browser from 'krelay/browser';
import { remoteControl } from './remote-control.js';
import { startWorker } from './rig.js';

const thread = startWorker('default');
const worker = remoteControl(thread);
const seen = { errors: [], navigations: [] };
KRelay.connect(thread);
KRelay.configure({ onError: (error) => seen.errors.push(error.message) });

for (const name of ['Files', 'Clipboard', 'Permissions', 'Notifications', 'Haptics', 'Passkeys']) {
  KRelay.register(browser[`${name}Feature`], browser[`browser${name}`](), { owner: document });
}
const navigation = browser.historyNavigation({ onNavigate: (url) => seen.navigations.push(url.pathname) });
KRelay.register(browser.defineNavigation(), navigation, { owner: document });

/** Resolves with the outcome, as the worker got it, with files turned into their names. */
const ask = (name, method, ...args) =>
  worker(
    async ({ relay }, feature, method, args) => {
      const outcome = await new Promise((resolve) => relay.proxy(feature)[method](...args, resolve));
      return Array.isArray(outcome.value)
        ? { ...outcome, value: outcome.value.map((file) => file.name) }
        : outcome;
    },
    browser[`${name}Feature`],
    method,
    args,
  );

const navigate = (method, route) =>
  worker(
    ({ relay }, feature, method, route) => (relay.proxy(feature)[method](route), relay.flush()),
    browser.defineNavigation(),
    method,
    route,
  );

Object.assign(window, { ask, navigate, seen });
