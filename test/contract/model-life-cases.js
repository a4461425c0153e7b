// How a host starts and ends.
import { expect } from 'chai';
import { KRelayError } from 'krelay';
import { connectModels } from 'krelay/model';
import { isWebKit } from '../support/engine.js';
import { Toast } from '../support/features.js';
import { createModelRig, INITIAL, startModelWorker } from '../support/model-rig.js';
import { uniqueName } from '../support/rig.js';
import { until } from '../support/waiting.js';
import { failureOf } from './settings-cases.js';

const never = () => new Promise(() => {});

/** The call that was under way, a later call and the host's state all have to tell the same. */
async function expectEnd({ host, lab }, pending, status, message) {
  const error = await failureOf(pending);
  expect(error).to.be.instanceOf(KRelayError);
  expect(error.message).to.match(message);
  expect(await failureOf(lab.call.echo())).to.equal(error);
  expect(host.getState()).to.deep.equal({ status, error });
}

const failsToStart = (story, message) => async (rig) => {
  rig.story = story;
  await expectEnd(rig, rig.lab.call.echo(), 'failed', message);
  expect(rig.errors.splice(0)).to.deep.equal([rig.host.getState().error]);
};

async function waitsFor(rig, story) {
  rig.story = story;
  expect(await Promise.all([rig.lab.call.echo(1), rig.lab.call.echo(2)])).to.deep.equal([[1], [2]]);
}

export const lifeCases = {
  async 'nothing starts until the first use, and the status follows'(rig) {
    expect([rig.lab.getState(), rig.host.model('plain').getState(), rig.starts]).to.deep.equal([
      INITIAL,
      undefined,
      0,
    ]);
    const statuses = [rig.host.getState().status];
    rig.host.subscribe(() => statuses.push(rig.host.getState().status));
    rig.host.start();
    await rig.lab.call.echo();
    rig.host.close();
    expect([statuses, rig.starts]).to.deep.equal([['idle', 'starting', 'ready', 'closed'], 1]);
  },

  async 'a second host of one name closes the first'(rig) {
    const [name, options] = [uniqueName(), { relay: rig.relay }];
    const host = connectModels(name, rig.start, options);
    const pending = host.model('lab').call.run(String(never));
    await host.model('lab').call.echo();
    connectModels(name, rig.start, options);
    await expectEnd({ host, lab: host.model('lab') }, pending, 'closed', /called again with its name/);
  },

  'calls wait for a top-level await': (rig) => waitsFor(rig, 'awaits'),
  'calls wait for a promise of the models': (rig) => waitsFor(rig, 'promises'),
  'a promise of the models that rejects fails the host': failsToStart('rejects', /no config/),
  'a worker that closes itself before its models are exposed fails the host': failsToStart(
    'closes',
    /closed itself/,
  ),

  async 'a worker that closes itself rejects its calls, and its last commands still run'(rig) {
    rig.handle(Toast);
    const pending = rig.run(({ toast, range }) => {
      self.close();
      for (const n of range(500)) toast.show(n);
      return new Promise(() => {});
    });
    await expectEnd(rig, pending, 'failed', /closed itself/);
    await until(() => rig.log.length === 500);
  },

  async 'close rejects the calls that wait, and those under way'(rig) {
    const waiting = rig.lab.call.echo();
    rig.host.close();
    await expectEnd(rig, waiting, 'closed', /was closed/);
    rig.host.start();
    const underWay = rig.run(never);
    await rig.lab.call.echo();
    rig.host.close();
    await expectEnd(rig, underWay, 'closed', /was closed/);
  },

  async "closing the worker's end closes the host"(rig) {
    await expectEnd(
      rig,
      rig.run(({ connection }) => connection.close()),
      'closed',
      /closed the connection/,
    );
  },

  async 'after a new start, the same model follows the new worker, and no call is sent twice'(rig) {
    const { lab } = rig;
    const lost = failureOf(rig.run(({ store }) => (store.set({ count: 7 }), new Promise(() => {}))));
    await until(() => lab.getState().count === 7);
    rig.host.close();
    await lost;
    rig.story = 'another';
    rig.host.start();
    expect([rig.host.model('lab') === lab, lab.getState().count]).to.deep.equal([true, 7]);
    await lab.call.echo();
    expect([lab.getState().count, rig.host.getState()]).to.deep.equal([0, { status: 'ready' }]);
  },
};

async function isTerminated(rig) {
  await rig.lab.call.echo();
  const pending = rig.run(({ store }) => {
    store.set({ count: 1 });
    for (;;);
  });
  await until(() => rig.lab.getState().count === 1);
  rig.worker.terminate();
  await expectEnd(rig, pending, 'failed', /was terminated/);
}

const failsToLoad =
  (start, message = /fail|could not/) =>
  async (rig) => {
    const host = connectModels(uniqueName(), start, { relay: rig.relay });
    await expectEnd({ host, lab: host.model('lab') }, host.model('lab').call.echo(), 'failed', message);
    expect(rig.errors.splice(0)).to.have.length(1);
  };

const THROWING = new URL('../support/throwing.worker.js', import.meta.url);

const startFailures = (Kind) => ({
  'a worker that throws at the top fails the host': failsToLoad(() => {
    const worker = new globalThis[Kind](THROWING, { type: 'module', name: uniqueName() });
    worker.addEventListener('error', (event) => event.preventDefault());
    return worker;
  }, /no config/),
  // WebKit tells neither thread of this, as the manual says.
  ...(!isWebKit && {
    'a worker that throws after a top-level await fails the host': failsToStart(
      'awaits-and-throws',
      /no config/,
    ),
  }),
});

export const casesOfKind = {
  Worker: {
    ...startFailures('Worker'),
    'a worker that is not there fails the host': failsToLoad(
      () => new Worker('/none.js', { type: 'module' }),
    ),
    'a start that returns no worker fails the host': failsToLoad(() => {}),
    'a worker that is terminated in a long call rejects it': isTerminated,

    async 'a worker that began before the page listened still gets its state there ahead of its commands'(
      rig,
    ) {
      const worker = (rig.worker = startModelWorker(`${rig.relay.scope} early Worker`));
      await new Promise((resolve) =>
        worker.addEventListener('message', ({ data }) => data === 'exposed' && resolve()),
      );
      const lab = connectModels(uniqueName(), () => worker, { relay: rig.relay }).model('lab');
      rig.handle(Toast, { show: () => rig.log.push(lab.getState()?.count) });
      lab.subscribe(() => {});
      await until(() => rig.log.length);
      expect(rig.log).to.deep.equal([1]);
    },
  },

  MessagePort: {
    'a worker that is terminated in a long call rejects it': isTerminated,

    async 'a worker that has ended by the time that the page hears of its lock fails the host'(rig) {
      const envelopes = [];
      const messageOf = (kind) => envelopes.find(({ message }) => message.kind === kind)?.message;
      rig.start().onmessage = ({ data }) => envelopes.push(data);
      await until(() => messageOf('exposed'));
      rig.worker.terminate();
      await navigator.locks.request(messageOf('locked').lock, () => {});

      const { port1, port2 } = new MessageChannel();
      for (const envelope of envelopes) port2.postMessage(envelope);
      const host = connectModels(uniqueName(), () => port1, { relay: rig.relay });
      const lab = host.model('lab');
      await expectEnd({ host, lab }, lab.call.echo(), 'failed', /was terminated/);
    },
  },

  SharedWorker: {
    ...startFailures('SharedWorker'),
    'a worker that is not there fails the host': failsToLoad(
      () => new SharedWorker('/none.js', { type: 'module' }),
    ),

    async 'a late page gets the current state, and one that goes leaves nothing behind'(rig) {
      await rig.run(({ store }) => store.set({ count: 5 }));
      const late = createModelRig('SharedWorker', 'plain', rig.relay.scope);
      const waiting = late.run(
        ({ notes }, signal) => ((notes.signal = signal), new Promise(() => {})),
        new AbortController().signal,
      );
      await late.lab.call.echo();
      expect(late.lab.getState().count).to.equal(5);
      const look = () => rig.run(({ notes, store }) => [notes.signal.aborted, store.listeners.size]);
      expect(await look()).to.deep.equal([false, 2]);
      late.host.close();
      await failureOf(waiting);
      await until(async () => (await look())[0]);
      expect(await look()).to.deep.equal([true, 1]);
    },
  },
};
