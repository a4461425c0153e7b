// What is removed is gone, and there is always a way to remove it.
import { expect } from 'chai';
import { deleteSettings } from 'krelay/settings';
import { everythingStored, raw, whileReplaced, withWorkers } from '../support/storage.js';
import { until } from '../support/waiting.js';
import { failureOf } from './settings-cases.js';

const FILLER = 'x'.repeat(70_000);
const secretOf = (name) => `hunter2 of ${name}`;
const expectGone = async (name) => expect(await everythingStored(name)).not.to.contain(secretOf(name));

const ERASERS = {
  remove: (settings) => settings.remove('token'),
  clear: (settings) => settings.clear(),
  'a set': (settings) => settings.set('token', null),
  'an update': (settings) => settings.update((draft) => void delete draft.token),
};

const erases = (erase) => async (open, name) => {
  for (const options of [{ encrypt: ['token'] }, { firstPaint: ['token'] }]) {
    const settings = await open({}, options);
    await settings.update((draft) => void Object.assign(draft, { token: secretOf(name), filler: FILLER }));
    expect(await everythingStored(name)).to.contain(secretOf(name));
    await erase(settings);
    await expectGone(name);
    await settings.close();
  }
};

export const erasingCases = {
  ...Object.fromEntries(
    Object.entries(ERASERS).map(([how, erase]) => [`${how} leaves no earlier value`, erases(erase)]),
  ),

  'a worker that removes a key and blocks does not write back what the page has cleared': (open, name) =>
    withWorkers(1, async ([worker]) => {
      const settings = await open({});
      await Promise.all([settings.set('token', secretOf(name)), settings.set('job', 1)]);
      const done = worker(async ({ openSettings, block }, name) => {
        const settings = await openSettings(name, { defaults: {} });
        const removed = settings.remove('job');
        await null;
        block(1000);
        await removed.then(settings.sync);
      }, name);
      await until(() => !settings.has('job'));
      await Promise.all([settings.clear(), done]);
      await expectGone(name);
    }),

  async 'a key that has left firstPaint is cleared from localStorage'(open, name) {
    const before = await open({}, { firstPaint: ['token'] });
    await before.set('token', secretOf(name)).then(before.close);
    await (await open({})).clear();
    await expectGone(name);
  },

  async 'plain text is gone when encryption is turned on, even under a new name or from an older tab'(
    open,
    name,
  ) {
    const before = await open({});
    await before.update((draft) => void Object.assign(draft, { old: secretOf(name), filler: FILLER }));
    const options = {
      version: 2,
      encrypt: ['token'],
      migrate: ({ old, filler }) => ({ token: old, filler }),
    };
    const plainText = () => raw(name, async (database) => JSON.stringify(await database.getAll('values')));
    const settings = await open({}, options);
    expect(settings.get('token')).to.equal(secretOf(name));
    expect(await plainText()).not.to.contain(secretOf(name));

    const older = await open({}, { version: 2 });
    await older.set('token', `${secretOf(name)} again`);
    await until(async () => !(await plainText()).includes(secretOf(name)));
    await until(() => settings.get('token') === `${secretOf(name)} again`);
  },

  async 'an item of localStorage that was passed over, or came late, never returns'(open, name) {
    const options = { importLocalStorage: { token: `${name} legacy` } };
    await (await open({})).set('token', 'stored');
    for (const isLate of [false, true]) {
      if (!isLate) localStorage.setItem(`${name} legacy`, secretOf(name));
      const settings = await open({ token: null }, options);
      if (isLate) localStorage.setItem(`${name} legacy`, secretOf(name));
      await settings.clear();
      await expectGone(name);
      expect((await open({ token: null }, options)).get('token')).to.equal(null);
    }
  },

  "an item of localStorage is not imported after a worker's sign-out": (open, name) =>
    withWorkers(1, async ([worker]) => {
      const options = { importLocalStorage: { token: `${name} legacy` } };
      localStorage.setItem(`${name} legacy`, secretOf(name));
      await worker(
        async ({ openSettings }, name, options) =>
          (await openSettings(name, { defaults: { token: null }, ...options })).clear(),
        name,
        options,
      );
      expect((await open({ token: null }, options)).get('token')).to.equal(null);
      await expectGone(name);
    }),

  async 'the envelope of a persisted store is reported and left'(open, name) {
    const envelopes = ['{"state":{"theme":"dark"},"version":0}', '{"theme":"\\"dark\\"","_persist":"{}"}'];
    for (const envelope of envelopes) {
      for (const theme of ['light', {}, null]) {
        const errors = [];
        localStorage.setItem(name, envelope);
        const settings = await open(
          { theme },
          { importLocalStorage: { theme: name }, onError: (error) => errors.push(error.message) },
        );
        expect(errors.join()).to.contain('holds the whole state of a persisted store');
        expect(settings.has('theme')).to.equal(false);
        expect(localStorage.getItem(name)).to.equal(envelope);
        await settings.close();
      }
    }
  },

  async 'beside a damaged record the rest is read, onError hears, and clear works'(open, name) {
    const writer = await open({});
    await writer.update((draft) => void Object.assign(draft, { good: 1, lost: 2 })).then(writer.close);
    await raw(name, (database) =>
      Promise.all([database.put('values', { key: 'odd', value: 7 }), database.add('log', { keys: 7 })]),
    );
    // As when the file behind a large value is gone.
    function failAtLost(proceed, query) {
      if (this.name === 'values' && (query === 'lost' || query instanceof IDBKeyRange))
        throw new DOMException('No file', 'NotReadableError');
      return proceed();
    }
    const errors = [];
    const settings = await whileReplaced(IDBObjectStore.prototype, 'get', failAtLost, () =>
      whileReplaced(IDBObjectStore.prototype, 'getAll', failAtLost, () =>
        open({}, { onError: (error) => errors.push(error.code) }),
      ),
    );
    expect(settings.get('good')).to.equal(1);
    expect(() => settings.get('lost')).to.throw(/record of lost .* damaged/);
    expect(errors).to.deep.equal(['unreadable', 'unreadable']);
    await settings.clear();
    expect((await open({})).keys()).to.deep.equal([]);
  },

  async 'a damaged record of format 2 costs only itself'(open, name) {
    await raw(
      name,
      () => {},
      2,
      (database) => {
        const log = database.createObjectStore('log', { keyPath: 'sequence', autoIncrement: true });
        database.createObjectStore('meta');
        log.add({ version: 1, changes: null });
        log.add({ version: 1, changes: [{ key: 'good', value: '1' }] });
      },
    );
    const errors = [];
    const settings = await open({}, { onError: (error) => errors.push(error.code) });
    expect(settings.get('good')).to.equal(1);
    expect(errors).to.deep.equal(['unreadable']);
  },

  async 'deleteSettings erases a store that cannot be migrated or is newer, and open copies hear'(
    open,
    name,
  ) {
    const makeUnopenable = [
      () => failureOf(open({}, { version: 2, migrate: () => null.boom })),
      () => open({}, { version: 2 }).then((newer) => newer.close()),
      () => raw(name, () => {}, 4),
    ];
    for (const spoil of makeUnopenable) {
      const settings = await open({ token: null }, { firstPaint: ['token'] });
      await settings.set('token', secretOf(name));
      await spoil();
      await settings.sync().catch(({ code }) => expect(code).to.equal('newer-version'));
      const heard = [];
      settings.subscribe('token', (token) => heard.push(token));
      await deleteSettings(name);
      expect(localStorage.getItem(`krelay-settings:${name}`)).to.equal(null);
      await until(() => heard.length);
      expect(heard).to.deep.equal([null]);
      await settings.set('next', 1);
      await expectGone(name);
      await settings.close();
    }
  },

  async 'a write that is on its way does not outlive deleteSettings'(open, name) {
    const settings = await open({}, { encrypt: true });
    await Promise.all([settings.set('token', secretOf(name)), deleteSettings(name)]);
    await settings.sync();
    expect(settings.keys()).to.deep.equal([]);
    await expectGone(name);
  },

  async 'when deleteSettings has resolved, a copy of its thread sends a set in the task that makes it'(
    open,
    name,
  ) {
    const settings = await open({});
    await deleteSettings(name);
    const sent = [];
    const noteKey = (proceed, { key }) => (sent.push(key), proceed());
    await whileReplaced(IDBObjectStore.prototype, 'put', noteKey, async () => void settings.set('a', 1));
    expect(sent).to.deep.equal(['a']);
  },

  async 'no copy can commit to a store that deleteSettings has emptied, whose encryption key is gone'(
    open,
    name,
  ) {
    const settings = await open({ token: null }, { encrypt: true });
    await settings.set('token', 'secret');
    let tokenWhenEmptied;
    const look = (proceed) => ((tokenWhenEmptied = settings.get('token')), proceed());
    await whileReplaced(IDBObjectStore.prototype, 'clear', look, () => deleteSettings(name));
    expect(tokenWhenEmptied).to.equal(null);
  },

  async 'an encryption key that is erased as it is stored is made again, but not for ever'(open) {
    const settings = await open({}, { encrypt: true });
    function setWhileErasing(times) {
      function eraseSecret(proceed, _, key) {
        const request = proceed();
        if (key === 'secret' && times-- > 0) this.clear();
        return request;
      }
      return whileReplaced(IDBObjectStore.prototype, 'add', eraseSecret, () => settings.set('token', 'new'));
    }
    expect((await failureOf(setWhileErasing(Infinity))).message).to.match(/did not keep the encryption key/);
    await setWhileErasing(1);
    expect((await open({}, { encrypt: true })).get('token')).to.equal('new');
  },

  'deleteSettings does not wait for a blocked worker': (open, name) =>
    withWorkers(1, async ([worker], [thread]) => {
      const settings = await open({ token: null });
      await settings.set('token', 'secret');
      await worker(async ({ openSettings }, name) => void (await openSettings(name, { defaults: {} })), name);
      const blocked = new Promise((resolve) => thread.addEventListener('message', resolve));
      void worker(() => {
        postMessage('blocked');
        for (;;);
      });
      await blocked;
      await deleteSettings(name);
      await until(() => settings.get('token') === null);
    }),
};
