// How a host starts and ends.
import { expect } from 'chai';
import { KRelay, KRelayError } from 'krelay';
import { connectModels } from 'krelay/model';
import { PROTOCOL_VERSION } from '../support/protocol.js';
import { isFirefox, isWebKit } from '../support/engine.js';
import { Toast } from '../support/features.js';
import { createModelRig, INITIAL, startModelWorker } from '../support/model-rig.js';
import { uniqueName } from '../support/rig.js';
import { whileReplaced } from '../support/storage.js';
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

/** Posts a message on the channel from the page, or makes one arrive there, that no release would send. */
const NONSENSE = (scope) => ({
  krelay: PROTOCOL_VERSION,
  scope,
  message: { kind: 'channel', body: { kind: 'nonsense' } },
});
const portOf = ({ endpoint }) => endpoint.port ?? endpoint;
function arrive(rig, data) {
  if (rig.served) portOf(rig).other.postMessage(data);
  else portOf(rig).dispatchEvent(new MessageEvent('message', { data }));
}

export const lifeCases = {
  async 'a model has a status and a ready() of its own'(rig) {
    const { lab } = rig;
    const statuses = [lab.status.getState().status];
    lab.status.subscribe(() => statuses.push(lab.status.getState().status));
    const first = lab.ready();
    await first;
    expect(lab.getState().count).to.equal(0);
    expect(lab.ready()).to.equal(first);
    rig.host.close();
    rig.story = 'another';
    lab.retry();
    expect(lab.ready()).not.to.equal(first);
    await lab.ready();
    expect(statuses).to.deep.equal(['idle', 'starting', 'ready', 'closed', 'starting', 'ready']);
  },

  async 'a listener finds the host and all its models in one status, and may start it again'(rig) {
    const models = [rig.lab, rig.host.model('plain'), rig.noteOf(1)];
    for (const model of models) model.subscribe(() => {});
    await Promise.all(models.map((model) => model.ready()));
    let seen;
    const unsubscribe = rig.lab.status.subscribe(() => {
      unsubscribe();
      seen = [rig.host, ...models.map(({ status }) => status)].map((each) => each.getState().status);
      rig.story = 'another';
      rig.host.start();
    });
    rig.host.close();
    expect(seen).to.deep.equal(['closed', 'closed', 'closed', 'closed']);
    await Promise.all(models.map((model) => model.ready()));
    expect(rig.host.getState()).to.deep.equal({ status: 'ready' });
  },

  async 'a damaged message from the worker ends the host'(rig) {
    const pending = rig.run(never);
    await rig.lab.call.echo();
    arrive(rig, NONSENSE(rig.relay.scope));
    await expectEnd(rig, pending, 'failed', /was damaged/);
  },

  async 'a damaged message from the page ends the host'(rig) {
    const pending = rig.run(never);
    await rig.lab.call.echo();
    portOf(rig).postMessage(NONSENSE(rig.relay.scope));
    await expectEnd(rig, pending, 'failed', /could not read a message/);
  },

  async 'a worker of another release fails the host, with the advice to reload other tabs'(rig) {
    const pending = rig.lab.call.echo();
    arrive(rig, { krelay: 2, scope: '', message: { kind: 'begin' } });
    await expectEnd(rig, pending, 'failed', /speaks protocol 2.*reload the other tabs/);
    expect(rig.errors.splice(0)).to.have.length(1);
  },

  async 'listeners hear of the last state when the host ends'(rig) {
    await rig.lab.call.echo();
    let heard;
    rig.lab.subscribe(() => (heard = rig.lab.getState().count));
    const heardAtEnd = new Promise((resolve) => rig.host.subscribe(() => resolve(heard)));
    portOf(rig).addEventListener('message', () => rig.lab.getState().count === 20 && rig.host.close());
    await failureOf(
      rig.run(
        ({ store, range }) => (range(21).forEach((count) => store.set({ count })), new Promise(() => {})),
      ),
    );
    expect(await heardAtEnd).to.equal(20);
  },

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

/** These need a worker's script, with its own start and end. */
export const threadCases = {
  'unrelated errors during a top-level await do not fail the host': (rig) => waitsFor(rig, 'awaits-noisy'),

  'unrelated errors before the promise of the models resolves do not fail the host': (rig) =>
    waitsFor(rig, 'noisy-promises'),

  async 'an uncaught error after the models are exposed does not end the host'(rig) {
    await rig.run(({ pause }) => {
      setTimeout(() => {
        throw new Error('later');
      });
      void Promise.reject(new Error('later'));
      // Longer than the page would wait before it blamed an error.
      return pause(500);
    });
    expect(rig.host.getState()).to.deep.equal({ status: 'ready' });
  },

  async 'a host that was made but never started is not closed by the next of its name'(rig) {
    const [name, options] = [uniqueName(), { relay: rig.relay }];
    const kept = connectModels(name, rig.start, options);
    connectModels(name, rig.start, options);
    expect(await kept.model('lab').call.echo(1)).to.deep.equal([1]);
    kept.close();
  },

  async 'a host works with a worker whose models are on a relay of another scope'(rig) {
    const host = connectModels(uniqueName(), rig.start, { relay: KRelay.create(uniqueName()) });
    expect(await host.model('lab').call.echo(1)).to.deep.equal([1]);
    expect(host.model('lab').getState().count).to.equal(0);
    host.close();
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

  async "closing the worker's end closes the host"(rig) {
    await expectEnd(
      rig,
      rig.run(({ connection }) => connection.close()),
      'closed',
      /closed the connection/,
    );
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

/** Only these watch the tab. */
const leavingCases = {
  async 'leaving the page rejects the calls under way, and a call made while leaving still runs'(rig) {
    const pending = failureOf(rig.run(never));
    await rig.lab.call.echo();
    dispatchEvent(new Event('pagehide'));
    const lastWords = failureOf(rig.run(({ store }) => store.set({ count: 9 })));
    expect(await pending).to.include({ code: 'disconnected' });
    expect(await lastWords).to.include({ code: 'disconnected' });
    dispatchEvent(new Event('pageshow'));
    await rig.lab.call.echo();
    expect(rig.lab.getState().count).to.equal(9);
  },

  async 'an instance gets the calls made while leaving, ends, and opens again with its last state'(rig) {
    const note = rig.noteOf(1);
    note.subscribe(() => {});
    await note.call.write('draft');
    dispatchEvent(new Event('pagehide'));
    await failureOf(note.call.run(String(({ notes, store }) => (notes.saved = store.getState().text))));
    dispatchEvent(new Event('pageshow'));
    await note.ready();
    const look = ({ notes }) => [
      notes.saved,
      notes.opened.map(({ signal, seed }) => [signal.aborted, seed?.text]),
    ];
    expect(await rig.run(look)).to.deep.equal([
      'draft',
      [
        [true, undefined],
        [false, 'draft'],
      ],
    ]);
  },

  async "a store whose subscribe returns nothing does not keep a gone page's signals from aborting"(rig) {
    await rig.run(({ store }) => {
      const { subscribe } = store;
      store.subscribe = (listener) => void subscribe(listener);
    });
    const leaveAndReturn = () => ['pagehide', 'pageshow'].forEach((type) => dispatchEvent(new Event(type)));
    leaveAndReturn();
    const hold = ({ notes }, signal) => new Promise(() => (notes.signal = signal));
    const pending = failureOf(rig.run(hold, new AbortController().signal));
    const { signal } = new AbortController();
    await rig.run(({ notes }, signal) => void (notes.ofSettledCall = signal), signal);
    leaveAndReturn();
    await pending;
    const read = ({ notes, errors }) => [notes.signal.aborted, notes.ofSettledCall.aborted, errors];
    expect([await rig.run(read), signal.aborted]).to.deep.equal([[true, true, []], false]);
  },
};

/** The same worker is started again at once, and its name stays the same. */
const startsAgainAfter = (end) => async (rig) => {
  await failureOf(rig.run(end));
  await expectToRunAgain(rig);
};

/**
 * Starts the host again after its worker has ended. Firefox sometimes never lets go of a SharedWorker that has closed
 * itself, and gives every later tab a port to that dead worker. The host then has to try five times, and say so.
 */
async function expectToRunAgain(rig) {
  const heard = [];
  rig.onStart = ({ port }) => port?.addEventListener('message', ({ data }) => heard.push(data));
  rig.starts = 0;
  rig.host.start();
  const outcome = await rig.lab.call.echo(1).catch((error) => error);
  if (isFirefox && rig.kind === 'SharedWorker' && !heard.length) {
    expect(outcome.message).to.match(/has not answered since it failed/);
    expect(rig.host.getState()).to.deep.equal({ status: 'failed', error: outcome });
    expect(rig.errors.splice(0)).to.deep.equal([outcome]);
    expect(rig.starts).to.equal(5);
  } else {
    expect(outcome).to.deep.equal([1]);
    expect(rig.host.getState()).to.deep.equal({ status: 'ready' });
  }
}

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

export const portCases = {
  async 'a port that the app closes ends its host, which can start again'(rig) {
    const underWay = rig.run(never);
    await rig.lab.call.echo();
    portOf(rig).close();
    expect(rig.host.getState().status).to.equal('closed');
    await expectEnd(rig, underWay, 'closed', /port closed/);
    rig.host.start();
    expect(await rig.lab.call.echo(1)).to.deep.equal([1]);
  },
};

export const casesOfKind = {
  serveModels: leavingCases,

  Worker: {
    ...startFailures('Worker'),
    'a worker that is not there fails the host': failsToLoad(
      () => new Worker('/none.js', { type: 'module' }),
    ),
    'a start that returns no worker fails the host': failsToLoad(() => {}),
    'a worker that is terminated in a long call rejects it': isTerminated,

    async 'a rejection that keeps the models from being exposed reaches onError after 10 s'(rig) {
      const timers = new Map();
      rig.story = 'main-rejects';
      await whileReplaced(
        globalThis,
        'setTimeout',
        (_, action, ms) => (timers.set(ms, action), 0),
        () => void rig.host.start(),
      );
      await new Promise((resolve) =>
        rig.worker.addEventListener('message', ({ data }) => data.message?.kind === 'uncaught' && resolve()),
      );
      expect(rig.errors).to.deep.equal([]);
      timers.get(10_000)();
      const [error] = rig.errors.splice(0);
      expect([error.code, error.cause.message]).to.deep.equal(['worker-failed', 'no config']);
      expect(rig.host.getState()).to.deep.equal({ status: 'starting' });
    },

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
    ...leavingCases,

    async "a worker's last messages still count when its lock has come free before them"(rig) {
      const { port1, port2 } = new MessageChannel();
      const worker = rig.start();
      let held;
      port2.onmessage = ({ data }) => worker.postMessage(data);
      worker.onmessage = ({ data }) => (held ? held.push(data) : port2.postMessage(data));
      const host = connectModels(uniqueName(), () => port1, { relay: rig.relay });
      await host.model('lab').call.echo();
      const { held: locks } = await navigator.locks.query();
      held = [];
      const pending = host.model('lab').call.echo('last');
      await until(() => held.length);
      rig.worker.terminate();
      await Promise.any(locks.map(({ name }) => navigator.locks.request(name, () => {})));
      for (const data of held) port2.postMessage(data);
      expect(await pending).to.deep.equal(['last']);
      host.close();
    },

    'a worker that is terminated in a long call rejects it': isTerminated,

    async 'a worker that was terminated while the page was away fails the host when it returns'(rig) {
      await rig.lab.call.echo();
      dispatchEvent(new Event('pagehide'));
      rig.worker.terminate();
      dispatchEvent(new Event('pageshow'));
      await expectEnd(rig, rig.lab.call.echo(), 'failed', /was terminated/);
    },

    async 'a worker that has ended by the time that the page hears of its lock fails the host'(rig) {
      const envelopes = [];
      const messageOf = (kind) => envelopes.find(({ message }) => message.body?.kind === kind)?.message.body;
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
    ...leavingCases,
    'a worker that has closed itself can be started again at once': startsAgainAfter(
      () => (self.close(), new Promise(() => {})),
    ),

    async 'a worker that has closed its connection rejects the next start'(rig) {
      await failureOf(rig.run(({ connection }) => connection.close()));
      rig.host.start();
      await expectEnd(rig, rig.lab.call.echo(), 'closed', /closed the connection/);
    },

    async 'a worker that failed to start for a passing reason can be started again'(rig) {
      rig.story = 'flaky';
      const error = await navigator.locks.request(`outage ${rig.relay.scope}`, () =>
        failureOf(rig.lab.call.echo()),
      );
      expect(rig.errors.splice(0)).to.deep.equal([error]);
      await expectToRunAgain(rig);
    },

    async 'a value that cannot cross to or from a SharedWorker fails only its call'(rig) {
      const makeModule = () => new WebAssembly.Module(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]));
      for (const pending of [rig.run(makeModule), rig.lab.call.echo(makeModule())].map(failureOf)) {
        expect(await pending).to.include({ code: 'unsendable' });
      }
      expect(await rig.lab.call.echo(1)).to.deep.equal([1]);
      expect(rig.errors.splice(0).filter(({ code }) => code !== 'bad-message')).to.deep.equal([]);
    },

    async "an instance belongs to one page, and its commands go to that page's tab"(rig) {
      const other = createModelRig('SharedWorker', 'plain', rig.relay.scope);
      const seen = [];
      const [mine, theirs] = [rig.noteOf(1), other.noteOf(1)];
      for (const note of [mine, theirs]) note.subscribe(() => {});
      await Promise.all([mine.call.write('mine'), theirs.ready()]);
      for (const [name, { endpoint }] of Object.entries({ mine: rig, theirs: other })) {
        endpoint.port.addEventListener(
          'message',
          ({ data }) => data.message?.kind === 'batch' && seen.push(name),
        );
      }
      await theirs.call.run(String(({ toast }) => toast.show()));
      await mine.call.run(String(({ toast }) => toast.show()));
      await until(() => seen.length === 2);
      expect(seen).to.deep.equal(['theirs', 'mine']);
      expect(theirs.getState().text).to.equal('');
      other.host.close();
      await until(() =>
        rig.run(({ notes }) => notes.opened.filter(({ signal }) => signal.aborted).length === 1),
      );
      expect(await mine.call.run(String(({ signal }) => signal.aborted))).to.equal(false);
    },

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
