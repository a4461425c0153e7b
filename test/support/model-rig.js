import { expect } from 'chai';
import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { serveModels } from 'krelay/testing';
import { createLabModels } from './lab-models.js';
import { ENDPOINT_KINDS, observe, uniqueName } from './rig.js';

export const MODEL_KINDS = [...ENDPOINT_KINDS, 'serveModels'];

export const INITIAL = { count: -1, rows: [], query: '' };

export function startModelWorker(name) {
  return new Worker(new URL('./models.worker.js', import.meta.url), { type: 'module', name });
}

/** Each returns an endpoint, and notes in `rig.worker` the dedicated worker behind it. */
const STARTERS = {
  Worker: (name, rig) => (rig.worker = startModelWorker(name)),
  MessagePort(name, rig) {
    const { port1, port2 } = new MessageChannel();
    rig.worker = startModelWorker(name);
    rig.worker.postMessage('', [port2]);
    return port1;
  },
  SharedWorker: (name) =>
    new SharedWorker(new URL('./models.worker.js', import.meta.url), { type: 'module', name }),
};

/** Serves the Lab on this thread. A port is no part of what `serveModels` offers, so this takes it from the host. */
function serveLab(rig) {
  rig.served = serveModels(rig.host, createLabModels);
  const host = rig.host[Object.getOwnPropertySymbols(rig.host)[0]]();
  const { startWorker } = host;
  host.startWorker = () => (rig.starts++, (rig.endpoint = startWorker()));
}

/** A host whose worker starts as `story` says. `run(action, ...args)` is a call that runs code in its Lab. */
export function createModelRig(kind, story = 'plain', scope = uniqueName(), starter = STARTERS[kind]) {
  const rig = Object.assign(observe(KRelay.create(scope)), { kind, story, starts: 0 });
  rig.start = () => {
    rig.starts++;
    rig.endpoint = starter(`${scope} ${rig.story} ${kind}`, rig);
    // The host reports it, and the page need not as well.
    rig.worker?.addEventListener('error', (event) => event.preventDefault());
    rig.onStart?.(rig.endpoint);
    return rig.endpoint;
  };
  rig.host = connectModels(uniqueName(), rig.start, { relay: rig.relay });
  if (kind === 'serveModels') serveLab(rig);
  rig.lab = rig.host.model('lab', INITIAL);
  rig.run = (action, ...args) => rig.lab.call.run(String(action), ...args);
  /** Counts the slices of state from now on, and their size as JSON. */
  rig.countStateBytes = () => {
    const traffic = { bytes: 0, slices: 0 };
    (rig.endpoint.port ?? rig.endpoint).addEventListener('message', ({ data }) => {
      if (data.message?.body?.kind !== 'state') return;
      traffic.bytes += JSON.stringify(data).length;
      traffic.slices++;
    });
    return traffic;
  };
  rig.noteOf = rig.host.family('note', undefined, { keepMs: 0 });
  return rig;
}

/** A test that expects errors takes them out of `errors`. Any that are left fail it. */
export async function withModelRig(kind, body) {
  const rig = createModelRig(kind);
  try {
    await body(rig);
    expect(rig.errors.map(String)).to.deep.equal([]);
  } finally {
    rig.host.close();
    rig.worker?.terminate();
    rig.served?.dispose();
    rig.relay.reset();
  }
}
