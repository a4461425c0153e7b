import { expect } from 'chai';
import { KRelay } from 'krelay';
import { createTestRelay } from 'krelay/testing';
import { puppetContext } from './puppet-context.js';
import { remoteControl } from './remote-control.js';

export const uniqueName = () => `test-${Math.random().toString(36).slice(2)}`;

export const startWorker = (name) =>
  new Worker(new URL('./puppet.worker.js', import.meta.url), { type: 'module', name });
export const startSharedWorker = (name) =>
  new SharedWorker(new URL('./puppet.worker.js', import.meta.url), { type: 'module', name });

const ENDPOINTS = {
  Worker(scope) {
    const worker = startWorker(scope);
    return { endpoint: worker, port: worker, stop: () => worker.terminate() };
  },
  async MessagePort(scope) {
    const worker = startWorker(scope);
    const { port1, port2 } = new MessageChannel();
    await remoteControl(worker)((context, port) => {
      context.state.connection = context.relay.connect(port);
      context.obey(port, context);
    }, port2);
    return { endpoint: port1, port: port1, stop: () => worker.terminate() };
  },
  SharedWorker(scope) {
    const worker = startSharedWorker(scope);
    return {
      endpoint: worker,
      port: worker.port,
      stop: () => void remoteControl(worker.port)(() => self.close()),
    };
  },
};

export const ENDPOINT_KINDS = Object.keys(ENDPOINTS);

/** Adds to a page relay what most tests want: its events, its errors, and implementations that keep a log. */
export function observe(relay) {
  const seen = { relay, events: [], errors: [], log: [], kept: [] };
  relay.configure({ onError: (error) => seen.errors.push(error) });
  return Object.assign(seen, {
    listen: () => relay.subscribe((event) => seen.events.push(event)),
    /** Registers an implementation whose `show` logs its first argument, and keeps it alive. */
    handle(feature, impl = { show: (value) => void seen.log.push(value) }, options) {
      seen.kept.push(relay.register(feature, impl, options));
      return seen.kept.at(-1);
    },
    dropReasons: () =>
      seen.events
        .filter(({ type }) => type === 'drop')
        .flatMap(({ reason, count }) => Array(count).fill(reason)),
  });
}

/**
 * Runs `body` with a fresh page relay and a `worker(action, ...args)` that runs code at the other end. A test
 * that expects errors takes them out of `errors`; any that are left fail it.
 */
export async function withRig(kind, body, { connected = true } = {}) {
  const local = kind === 'test relay';
  const relay = local ? createTestRelay() : KRelay.create(uniqueName());
  const context = local && puppetContext(relay);
  const { endpoint, port, stop } = local ? {} : await ENDPOINTS[kind](relay.scope);
  const rig = Object.assign(observe(relay), {
    kind,
    endpoint,
    port,
    worker: local ? async (action, ...args) => action(context, ...args) : remoteControl(port),
    connect: (options) => (rig.connection = relay.connect(endpoint, options)),
    flush: () => rig.worker(({ relay }) => relay.flush()),
  });
  if (local) context.errors = rig.errors;
  else if (connected) rig.connect();
  try {
    await body(rig);
    expect(rig.errors.map(String)).to.deep.equal([]);
  } finally {
    rig.connection?.close();
    stop?.();
    relay.reset();
  }
}
