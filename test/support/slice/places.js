// Where the slice's reducer can run. A place gives each tab its reducer and middleware, and restarts the worker.
import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { mirrorSlice } from 'krelay/redux';
import { serveModels } from 'krelay/testing';
import { observe, uniqueName } from '../rig.js';
import { until } from '../waiting.js';
import { bills, serveBills } from './bills.js';

const URL_OF_WORKER = new URL('../bills.worker.js', import.meta.url);
const isOfSlice = ({ type }) => /^(data|auth|api)\//.test(type);
const nothing = () => {};

export const onThePage = () => ({
  openTab: () => ({ reducer: bills.reducer }),
  restart: nothing,
  crash: nothing,
  end: nothing,
  errors: [],
});

/** `kind` is `Worker`, `SharedWorker` or `serveModels`. With `sendsFewer`, the tabs have an `isForWorker`. */
export function behind(kind, { sendsFewer } = {}) {
  const { relay, errors } = observe(KRelay.create(uniqueName()));
  const [hosts, ends] = [[], []];
  const start = () => new globalThis[kind](URL_OF_WORKER, { type: 'module', name: relay.scope });

  function openTab() {
    const host = connectModels(uniqueName(), start, { relay });
    if (kind === 'serveModels') ends.push(serveModels(host, () => ({ data: serveBills() })).dispose);
    hosts.push(host);
    return mirrorSlice(host.model('data', bills.getInitialState()), sendsFewer ? isOfSlice : undefined);
  }

  function restart() {
    for (const host of hosts) host.close();
    for (const host of hosts) host.start();
  }

  async function crash() {
    if (kind === 'serveModels') return restart();
    await hosts[0].model('data').call.crash().catch(nothing);
    await until(() => hosts.every((host) => host.getState().status === 'failed'));
    for (const host of hosts) host.start();
  }

  function end() {
    for (const dispose of ends) dispose();
    for (const host of hosts) host.close();
  }
  return { openTab, restart, crash, end, hosts, errors };
}
