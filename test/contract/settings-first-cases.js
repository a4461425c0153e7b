// A write that has resolved on one thread is there before a later call, reply or command.
import { expect } from 'chai';
import { deleteSettings, openSettings } from 'krelay/settings';
import { isWebKit } from '../support/engine.js';
import { Toast } from '../support/features.js';
import { uniqueName } from '../support/rig.js';
import { whileReplaced } from '../support/storage.js';
import { pause, range, until } from '../support/waiting.js';
import { failureOf } from './settings-cases.js';

const ENCRYPTED = { defaults: { user: null, token: null, list: [] }, encrypt: ['token'] };

/** A SharedWorker of WebKit can neither store nor read an encryption key, as the manual says. */
const canEncrypt = (kind) => !isWebKit || kind !== 'SharedWorker';
const optionsOf = ({ kind }) => ({ ...ENCRYPTED, encrypt: canEncrypt(kind) ? ENCRYPTED.encrypt : [] });

const openInWorker = (rig, name, options = optionsOf(rig)) =>
  rig.run(
    async ({ notes, openSettings }, name, options) =>
      void (notes.settings = await openSettings(name, options)),
    name,
    options,
  );

const slowly = (proceed) => pause(30).then(proceed);

function withStore(cases) {
  const wrap = (body) => async (rig) => {
    const name = uniqueName();
    const settings = await openSettings(name, optionsOf(rig));
    await openInWorker(rig, name);
    await body(rig, settings, name);
    await Promise.all([settings.close(), rig.run(({ notes }) => notes.settings?.close())]);
  };
  return Object.fromEntries(Object.entries(cases).map(([title, body]) => [title, wrap(body)]));
}

const cases = withStore({
  async 'a call finds the setting that the page has written, removed or deleted before it'(
    rig,
    settings,
    name,
  ) {
    const read = () => rig.run(({ notes }) => notes.settings.get('token'));
    for (const n of range(20)) {
      await settings.set('token', `token ${n}`);
      expect(await read()).to.equal(`token ${n}`);
    }
    await settings.remove('token');
    expect(await read()).to.equal(null);
    await settings.update((draft) => void (draft.token = 'updated'));
    expect(await read()).to.equal('updated');
    await deleteSettings(name);
    expect(await read()).to.equal(null);
  },

  async 'the page and the worker add to one setting in turn, and lose nothing'(rig, settings) {
    const add = ({ notes: { settings } }, n) => settings.set('list', [...settings.get('list'), n]);
    for (const n of range(41)) await (n % 2 ? rig.run(add, n) : add({ notes: { settings } }, n));
    expect(settings.get('list')).to.deep.equal(range(41));
  },

  async "a function, a command and a reply find the worker's setting on a slow page, and keep their order"(
    rig,
    settings,
  ) {
    const look = (what) => void rig.log.push(`${what}: ${settings.get('token')}`);
    rig.handle(Toast, { show: look });
    const signIn = async ({ notes, toast, relay }, tell) => {
      await notes.settings.set('token', 'first');
      tell('function');
      await tell('question');
      await notes.settings.set('token', 'second');
      toast.show('command');
      await relay.flush();
      await notes.settings.set('token', 'third');
    };
    await whileReplaced(SubtleCrypto.prototype, 'decrypt', slowly, () => rig.run(signIn, look));
    look('reply');
    expect(rig.log).to.deep.equal(['function: first', 'question: first', 'command: second', 'reply: third']);
  },

  async 'a worker that closes after a write and a command still has that command run'(rig, settings) {
    rig.handle(Toast, { show: () => rig.log.push(settings.get('token')) });
    const leave = async ({ notes, toast, connection }) => {
      await notes.settings.set('token', 'last');
      await notes.settings.close();
      toast.show();
      connection?.close();
    };
    await whileReplaced(SubtleCrypto.prototype, 'decrypt', slowly, async () => {
      await rig.run(leave).catch(() => {});
      await until(() => rig.log.length);
    });
    expect(rig.log).to.deep.equal(['last']);
    rig.story = uniqueName();
    rig.host.close();
    rig.host.start();
  },

  async 'a close() while a reset waits for a write keeps the host closed'(rig, settings) {
    const { starts } = rig;
    await rig.run(({ notes }) => notes.settings.close());
    rig.story = uniqueName();
    const written = settings.set('token', 'next');
    rig.host.reset();
    const call = failureOf(rig.lab.call.echo());
    rig.host.close();
    await written.then(settings.sync);
    expect([(await call).code, rig.starts, rig.host.getState().status]).to.deep.equal([
      'closed',
      starts,
      'closed',
    ]);
    rig.host.start();
  },
});

const encryptingCases = withStore({
  async 'after a reset, the next worker starts once the sign-in has been committed'(rig, settings, name) {
    await rig.run(({ notes }) => notes.settings.close());
    await settings.update((draft) => void Object.assign(draft, { user: 'first', token: 'of the first' }));
    rig.lab.subscribe(() => {});
    rig.story = uniqueName();
    settings.subscribe('user', rig.host.reset);
    const { starts } = rig;
    let commit;
    const held = (proceed) => new Promise((resolve) => (commit = resolve)).then(proceed);
    await whileReplaced(SubtleCrypto.prototype, 'encrypt', held, async () => {
      void settings.set('user', 'second');
      void settings.set('token', 'of the second');
      await until(() => commit);
    });
    const opened = openInWorker(rig, name);
    expect([rig.starts, rig.host.getState().status]).to.deep.equal([starts, 'starting']);
    commit();
    await opened;
    expect([rig.starts - starts, await rig.run(({ notes }) => notes.settings.get('token'))]).to.deep.equal([
      1,
      'of the second',
    ]);
  },
});

const refusingCases = {
  async 'a worker that cannot encrypt says so, and harms no stored value'(rig) {
    const name = uniqueName();
    const settings = await openSettings(name, ENCRYPTED);
    await settings.set('token', 'of the page');
    await openInWorker(rig, name, ENCRYPTED);
    const read = await failureOf(rig.run(({ notes }) => notes.settings.get('token')));
    await rig.run(({ notes }) => notes.settings.set('user', 'Ann'));
    await Promise.all([settings.close(), rig.run(({ notes }) => notes.settings.close())]);
    const again = await openSettings(name, ENCRYPTED);
    expect([read.code, again.get('token'), again.get('user')]).to.deep.equal([
      'unreadable',
      'of the page',
      'Ann',
    ]);
    await again.close();
  },
};

export const settingsFirstCases = (kind) => ({
  ...cases,
  ...(canEncrypt(kind) ? encryptingCases : refusingCases),
});
