// A change of user ends the worker, and nothing of it shows or runs again.
import { expect } from 'chai';
import { KRelay } from 'krelay';
import { Toast } from '../support/features.js';
import { createModelRig, INITIAL } from '../support/model-rig.js';
import { observe, uniqueName } from '../support/rig.js';
import { whileReplaced } from '../support/storage.js';
import { collectGarbage, nextTask, range, until } from '../support/waiting.js';
import { closeGate, statusOf } from './instances.js';
import { COUNT, leaveAndReturn, notesOf, work } from './long-work.js';
import { failureOf } from './settings-cases.js';

const codeOf = (promise) => failureOf(promise).then(({ code }) => code);
const keptFamily = (rig) => rig.host.family('note', { text: 'initial' }, { keepMs: 60_000 });
const textOf = (note) => note.getState().text;
const seeds = (rig) => rig.run(({ notes }) => (notes.opened ?? []).map(({ key, seed }) => [key, seed]));
const remember = (rig) => rig.run(({ notes, store }) => store.set({ query: (notes.secret = 'private') }));

/** The next SharedWorker is named after the next user. The worker behind a port is the app's to end. */
function changeUser(rig) {
  const { worker } = rig;
  rig.story = uniqueName();
  rig.host.reset();
  if (rig.kind === 'MessagePort') worker?.terminate();
}

export const resetCases = {
  async 'reset forgets each state and seed at once, and tells their listeners'(rig) {
    const noteOf = keptFamily(rig);
    const seed = { text: 'seeded' };
    const notes = [noteOf('held', { seed }), noteOf('kept'), noteOf('unopened', { seed: { ...seed } })];
    const [held, kept] = notes;
    const heard = [];
    await Promise.all([held.call.write('private'), kept.call.write('private'), remember(rig)]);
    held.subscribe(() => heard.push(textOf(held)));
    rig.lab.subscribe(() => heard.push(rig.lab.getState().query));
    const ready = held.ready();
    changeUser(rig);
    expect([notes.map(textOf), rig.lab.getState(), heard]).to.deep.equal([
      ['initial', 'initial', 'initial'],
      INITIAL,
      ['', 'initial'],
    ]);
    expect([statusOf(held), statusOf(kept), held.ready() === ready]).to.deep.equal([
      'starting',
      'idle',
      false,
    ]);
    // A component passes its seed in each render, and a router's cache at each visit.
    const again = [
      noteOf('held', { seed }),
      noteOf('held', { seed: { ...seed } }),
      noteOf('other', { seed }),
    ];
    expect(again.map(textOf)).to.deep.equal(['initial', 'initial', 'initial']);
    expect(textOf(noteOf('next', { seed: { text: 'fresh' } }))).to.equal('fresh');
    await held.ready();
    expect([await seeds(rig), await notesOf(rig, 'secret')]).to.deep.equal([
      [['held', undefined]],
      undefined,
    ]);
  },

  async 'after a reset, the worker starts at once if something is in use, and else at the next use'(rig) {
    const statuses = [];
    const uses = {
      model: () => rig.lab.subscribe(() => {}),
      status: () => rig.lab.status.subscribe(() => {}),
      instance: () => rig.noteOf(1).subscribe(() => {}),
      host: () => rig.host.subscribe(() => statuses.push(rig.host.getState().status)),
    };
    for (const [name, use] of Object.entries(uses)) {
      await rig.lab.call.echo();
      const [stop, { starts }] = [use(), rig];
      changeUser(rig);
      expect([rig.starts - starts, rig.host.getState().status], name).to.deep.equal([1, 'starting']);
      await rig.lab.call.echo();
      stop();
      changeUser(rig);
      expect([rig.starts - starts, rig.host.getState().status], name).to.deep.equal([1, 'idle']);
    }
    expect(statuses).to.deep.equal(['starting', 'ready']);
  },

  async 'a ready() that is pending at a reset waits for the next worker'(rig) {
    const readies = [rig.lab.ready(), rig.noteOf(1).ready()];
    changeUser(rig);
    await Promise.all(readies);
    expect([rig.lab.getState().count, textOf(rig.noteOf(1))]).to.deep.equal([0, '']);
  },

  async 'a reset rejects each call, whether it waits, is under way or has just been answered'(rig) {
    await closeGate(rig);
    const waiting = codeOf(rig.noteOf('private key').call.write('private'));
    const underWay = codeOf(rig.run(() => new Promise(() => {})));
    // The listener hears of the state between the reply and the caller.
    const stop = rig.lab.subscribe(() => {
      if (rig.lab.getState().count !== 9) return;
      stop();
      changeUser(rig);
    });
    const answered = codeOf(
      rig.run(({ store, range }) => range(10).forEach((count) => store.set({ count }))),
    );
    expect(await Promise.all([waiting, underWay, answered])).to.deep.equal(['closed', 'closed', 'closed']);
    expect(await seeds(rig)).to.deep.equal([]);
  },

  async 'a reset in a function stops the backlog of functions, and ends a stream'(rig) {
    const stream = await work(rig.lab, COUNT);
    await stream.next();
    const told = [];
    const tell = (n) => told.push(n) === 50 && changeUser(rig);
    const flood = rig.run(({ range }, tell) => range(1000).forEach((n) => tell(n)), tell);
    expect([await codeOf(flood), await codeOf(stream.next())]).to.deep.equal(['closed', 'closed']);
    await rig.lab.call.echo();
    expect(told.length).to.equal(50);
  },

  async 'a large state that is being built at a reset never shows'(rig) {
    await rig.lab.ready();
    const lengths = new Set();
    rig.lab.subscribe(() => lengths.add(rig.lab.getState().rows.length));
    const { intake } = rig.host[Object.getOwnPropertySymbols(rig.host)[0]]().parts;
    const port = rig.endpoint.port ?? rig.endpoint;
    port.addEventListener('message', () => intake.backlog && changeUser(rig));
    const filled = await codeOf(
      rig.run(({ store, range }) => store.set({ rows: range(500_000).map((id) => ({ id })) })),
    );
    await rig.lab.call.echo();
    expect([filled, [...lengths]]).to.deep.equal(['closed', [0]]);
  },

  async "a reset drops the commands of the host's workers, also of one that has ended, and no others"(rig) {
    rig.listen();
    await rig.run(({ toast }) => toast.show('before a restart'));
    rig.host.close();
    rig.host.start();
    rig.noteOf(1).subscribe(() => {});
    await work(rig.noteOf(1), ({ toast }) => toast.show('of an instance'));
    await rig.run(({ toast }) => toast.show('of a plain model'));
    rig.relay.proxy(Toast).show('of the page');
    rig.host.close();
    changeUser(rig);
    expect(rig.relay.getPendingCount(Toast)).to.equal(1);
    await rig.run(({ toast }) => toast.show('of the next user'));
    rig.handle(Toast);
    await rig.relay.flush();
    expect(rig.log).to.deep.equal(['of the page', 'of the next user']);
    expect(rig.dropReasons()).to.deep.equal(['cleared', 'cleared', 'cleared']);
  },

  async 'a reset in a handler drops the commands behind it'(rig) {
    rig.handle(Toast, { show: (n) => rig.log.push(n) === 2 && changeUser(rig) });
    await rig.run(({ toast, range }) => range(5000).forEach((n) => toast.show(n))).catch(() => {});
    await until(() => rig.log.length >= 2);
    await rig.lab.call.echo();
    await rig.relay.flush();
    expect(rig.log).to.deep.equal([0, 1]);
  },

  async 'a reset brings a closed host back, but not one that another has replaced'(rig) {
    const note = keptFamily(rig)(1);
    note.subscribe(() => {});
    await note.call.write('private');
    rig.host.close();
    changeUser(rig);
    await note.ready();
    expect(await seeds(rig)).to.deep.equal([[1, undefined]]);
    await note.call.write('private');
    rig.host[Object.getOwnPropertySymbols(rig.host)[0]]().retire();
    rig.host.reset();
    expect([rig.host.getState().status, textOf(note)]).to.deep.equal(['closed', 'initial']);
  },
};

/** The names of the locks that are held, and begin so. */
const locksNamed = async (start) =>
  (await navigator.locks.query()).held.map(({ name }) => name).filter((name) => name.startsWith(start));

/** What lives as long as the page has as many listeners after `action` as before. */
async function leavingNoListener(action) {
  let count = 0;
  const counting = (change) =>
    function (proceed) {
      if ([globalThis, document].includes(this ?? globalThis)) count += change;
      return proceed();
    };
  await whileReplaced(EventTarget.prototype, 'addEventListener', counting(1), () =>
    whileReplaced(EventTarget.prototype, 'removeEventListener', counting(-1), action),
  );
  expect(count).to.equal(0);
}

/** Only Chromium can be told to collect. Other engines do when they need the room. */
const untilGarbage = (references) =>
  until(async () => {
    if (globalThis.gc) await collectGarbage();
    else range(20).map(() => new Uint8Array(1e7).fill(1));
    await nextTask();
    const isGone = references.every((reference) => !reference.deref());
    await nextTask();
    return isGone;
  });

async function expectRefusal(rig, failure) {
  const { code, message } = await failure;
  expect([code, rig.host.getState().status]).to.deep.equal(['worker-failed', 'failed']);
  expect(message).to.contain('Name a SharedWorker after its user');
  expect(rig.errors.splice(0).map((error) => error.message)).to.deep.equal([message]);
}

const forEachChange = (body) => ({
  'ten resets leave one open port, and no listener or lock of the page': (rig) => body(rig, changeUser),
  'ten restarts leave one open port, and no listener or lock of the page': (rig) =>
    body(rig, ({ host }) => [host.close(), host.start()]),
});

export const resetCasesOfKind = {
  Worker: {
    async 'a hundred resets leave one worker, and no listener, state or lock'(rig) {
      const lock = uniqueName();
      const holdLock = (_, lock) =>
        new Promise(
          (held) => void navigator.locks.request(lock, { mode: 'shared' }, () => new Promise(() => held())),
        );
      const references = [];
      rig.lab.subscribe(() => {});
      rig.noteOf(1).subscribe(() => {});
      await rig.run(holdLock, lock);
      await leavingNoListener(async () => {
        for (let count = 0; count < 100; count++) {
          references.push(new WeakRef(rig.lab.getState()));
          rig.host.reset();
          await rig.run(holdLock, lock);
        }
      });
      await until(async () => (await locksNamed(lock)).length === 1);
      await untilGarbage(references);
    },

    async 'a reset terminates a worker that never yields'(rig) {
      const lock = uniqueName();
      await rig.run(
        (_, lock) =>
          new Promise((held) => void navigator.locks.request(lock, () => new Promise(() => held()))),
        lock,
      );
      const blocked = codeOf(rig.run('() => { for (;;); }'));
      rig.host.reset();
      expect([await blocked, await rig.lab.call.echo(1)]).to.deep.equal(['closed', [1]]);
      await navigator.locks.request(lock, () => {});
    },

    async 'a reset also drops what the worker has sent to a relay of another scope'(rig) {
      const other = observe(KRelay.create(uniqueName()));
      rig.onStart = (worker) => other.relay.connect(worker);
      await rig.run(
        ({ KRelay }, scope) => KRelay.create(scope).proxy({ name: 'toast' }).show(),
        other.relay.scope,
      );
      await until(() => other.relay.getPendingCount(Toast));
      rig.host.reset();
      expect(other.relay.getPendingCount(Toast)).to.equal(0);
    },

    async 'a start that returns the ended worker again fails'(rig) {
      let worker;
      const constant = createModelRig('Worker', 'plain', uniqueName(), () => (worker ??= rig.start()));
      constant.host.start();
      constant.host.reset();
      expect((await failureOf(constant.lab.ready())).message).to.contain('Make it inside start');
      expect(constant.errors).to.have.length(1);
    },
  },

  MessagePort: {
    async 'a port is left open at a reset, and the host does not go back to it'(rig) {
      let port;
      const constant = createModelRig('MessagePort', 'plain', rig.relay.scope, () => (port ??= rig.start()));
      await remember(constant);
      constant.host.reset();
      await expectRefusal(constant, failureOf(constant.lab.ready()));
      expect(constant.lab.getState()).to.deep.equal(INITIAL);
    },
  },

  SharedWorker: {
    ...forEachChange(async (rig, change) => {
      let open = 0;
      rig.onStart = ({ port }) => {
        open++;
        port.close = () => void [open--, MessagePort.prototype.close.call(port)];
      };
      await rig.lab.call.echo();
      const before = new Set(await locksNamed('krelay '));
      const [{ clientId }] = await navigator.locks.request('mine', async () =>
        (await navigator.locks.query()).held.filter(({ name }) => name === 'mine'),
      );
      await leavingNoListener(async () => {
        for (let count = 0; count < 10; count++) {
          change(rig);
          await rig.lab.call.echo();
        }
        await until(() => open === 1);
      });
      const isNew = (lock) => lock.clientId === clientId && !before.has(lock.name);
      // One tells of this tab. The tab also waits for the one that tells of the worker, which a restart may have kept.
      await until(async () => {
        const { held, pending } = await navigator.locks.query();
        return held.filter(isNew).length === 1 && pending.filter(isNew).length <= 1;
      });
    }),

    async 'the calls that waited in a busy worker at a restart run before any later call'(rig) {
      const save = ({ notes, block }, n) => void [(notes.saved ??= []).push(n), block(n ? 5 : 300)];
      for (const count of [30, 60]) {
        await rig.lab.call.echo();
        for (let n = count - 30; n < count; n++) rig.run(save, n).catch(() => {});
        rig.host.close();
        rig.host.start();
        expect(await rig.run(({ notes }) => notes.saved)).to.deep.equal(range(count));
      }
    },

    async 'a SharedWorker of the same name fails the host after a reset, and its other tab goes on'(rig) {
      const other = createModelRig('SharedWorker', 'plain', rig.relay.scope);
      await Promise.all([remember(rig), other.lab.ready()]);
      const shown = new Set();
      rig.lab.subscribe(() => shown.add(rig.lab.getState().query));
      for (const again of [rig.host.reset, rig.host.start, rig.host.reset]) {
        again();
        await expectRefusal({ ...rig, errors: other.errors }, failureOf(rig.lab.call.echo()));
      }
      changeUser(rig);
      expect([await notesOf(rig, 'secret'), await notesOf(other, 'secret')]).to.deep.equal([
        undefined,
        'private',
      ]);
      expect([...shown]).to.deep.equal(['']);
      other.host.close();
    },

    async 'so does one that had not answered yet at the reset'(rig) {
      rig.lab.subscribe(() => {});
      rig.host.reset();
      await until(() => rig.host.getState().error);
      await expectRefusal(rig, rig.host.getState().error);
      expect(rig.lab.getState()).to.deep.equal(INITIAL);
    },

    async 'a user can come back to a SharedWorker after another user'(rig) {
      await remember(rig);
      changeUser(rig);
      await rig.lab.call.echo();
      rig.story = 'plain';
      rig.host.reset();
      expect(await rig.lab.call.echo(1)).to.deep.equal([1]);
    },

    async 'a tab that is reset while it is away comes back to the next worker'(rig) {
      const note = keptFamily(rig)(1);
      note.subscribe(() => {});
      await note.call.write('private');
      await leaveAndReturn(() => changeUser(rig));
      await note.ready();
      expect([textOf(note), await seeds(rig)]).to.deep.equal(['', [[1, undefined]]]);
    },
  },
};
