// What holds for the real store. Each case gets `open(defaults, options?)`, and the name that it opens.
import { expect } from 'chai';
import { deleteDB } from 'idb';
import format1 from '../fixtures/settings-format-1.json';
import format2 from '../fixtures/settings-format-2.json';
import format3 from '../fixtures/settings-format-3.json';
import {
  commitUnannounced,
  raw,
  storedValue,
  valuesOf,
  whileReplaced,
  withWorkers,
} from '../support/storage.js';
import { range, until } from '../support/waiting.js';
import { everyKindOfValue, failureOf } from './settings-cases.js';

const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
const unpack = ({ value, ...rest }) =>
  value?.nonce
    ? { ...rest, value: { nonce: bytes(value.nonce), data: bytes(value.data).buffer } }
    : { ...rest, value };

/** Writes a fixture's database with `fill`, and expects every value to be there. */
async function expectToOpenWhole(open, fixture, format, fill) {
  const secret = await crypto.subtle.importKey('raw', bytes(fixture.secret), 'AES-GCM', false, [
    'encrypt',
    'decrypt',
  ]);
  const upgrade = (database) => {
    const meta = database.createObjectStore('meta');
    meta.put(secret, 'secret');
    fill(database, meta);
  };
  await deleteDB(`krelay-settings:${fixture.name}`);
  await raw(fixture.name, () => {}, format, upgrade);
  localStorage.setItem('imported before', '1');
  const options = {
    version: 3,
    encrypt: ['sealed'],
    migrate: () => ({}),
    importLocalStorage: { nothing: 'imported before' },
  };
  const settings = await open({}, options, fixture.name);
  const stored = valuesOf(settings);
  expect(stored).to.deep.equal({ ...everyKindOfValue(), sealed: everyKindOfValue() });
  await settings.remove('nothing');
  expect((await open({}, options, fixture.name)).has('nothing')).to.equal(false);
}

export const storageCases = {
  async 'every kind of value is still there after opening again, encrypted or not'(open) {
    const values = everyKindOfValue();
    await (await open({})).update((draft) => void Object.assign(draft, values));
    for (const encrypt of [true, false]) {
      await open({}, { encrypt });
      const settings = await open({}, { encrypt });
      for (const key of Object.keys(values)) expect(settings.get(key)).to.deep.equal(values[key]);
    }
  },

  async 'large values, which a browser keeps apart, are read whole on opening and in an update'(open) {
    const noise = () => range(100_000).map(Math.random).join();
    const [first, second] = [noise(), noise()];
    const writer = await open({});
    await writer.set('first', first);
    const reader = await open({});
    await Promise.all([
      writer.set('second', second),
      reader.update((draft) => void (draft.copy = draft.first)),
    ]);
    await writer.sync();
    expect([writer.get('copy') === first, (await open({})).get('second') === second]).to.deep.equal([
      true,
      true,
    ]);
  },

  async 'another copy hears of sets, removals and bursts, and another store does not'(open, name) {
    const [writer, reader, other] = [await open({}), await open({}), await open({}, {}, `${name}-other`)];
    await writer.set('kept', {});
    const kept = await until(() => reader.get('kept'));
    await Promise.all(range(300).map((n) => writer.set(`key ${n}`, n)));
    await until(() => reader.keys().length === 301);
    await writer.remove('key 0');
    await until(() => !reader.has('key 0'));
    expect(reader.get('kept')).to.equal(kept);
    expect(other.keys()).to.deep.equal([]);
  },

  async 'writes close together share a transaction'(open) {
    const settings = await open({});
    let transactions = 0;
    const count = (proceed, _, mode) => ((transactions += mode === 'readwrite'), proceed());
    await whileReplaced(IDBDatabase.prototype, 'transaction', count, () =>
      Promise.all(range(100).map((n) => settings.set(`${n}`, n))),
    );
    expect(transactions).to.equal(1);
  },

  async 'an encrypted value is unreadable at rest, with a new nonce each time and a key that cannot be exported'(
    open,
    name,
  ) {
    const settings = await open({}, { encrypt: ['token'] });
    await settings.update((draft) => void Object.assign(draft, { token: 'hunter2', theme: 'dark' }));
    const first = await storedValue(name, 'token');
    await settings.set('token', 'hunter2');
    expect((await storedValue(name, 'token')).nonce).not.to.deep.equal(first.nonce);
    expect(new TextDecoder().decode(first.data)).not.to.contain('hunter2');
    expect(await storedValue(name, 'theme')).to.equal('"dark"');
    const { extractable, algorithm } = await raw(name, (database) => database.get('meta', 'secret'));
    expect([extractable, algorithm.name, algorithm.length]).to.deep.equal([false, 'AES-GCM', 256]);

    await open({}, { encrypt: ['theme'] });
    expect([await storedValue(name, 'token'), typeof (await storedValue(name, 'theme'))]).to.deep.equal([
      '"hunter2"',
      'object',
    ]);
  },

  async 'a store encrypts the keys that it was opened with, whatever becomes of their list'(open, name) {
    const encrypt = ['token'];
    const settings = await open({}, { encrypt });
    encrypt.pop();
    await settings.set('token', 'hunter2');
    expect(await storedValue(name, 'token')).to.have.keys('nonce', 'data');
  },

  async 'a value that was moved or damaged throws until it is set or removed, and others work'(open, name) {
    const defaults = { a: 'default', b: 'default', c: 'default' };
    await (
      await open(defaults, { encrypt: true })
    ).update((draft) => void Object.assign(draft, { a: '1', b: '2', c: '3' }));
    const changes = [
      { key: 'b', value: await storedValue(name, 'a') },
      { key: 'c', value: '{not json' },
    ];
    await raw(name, (database) => Promise.all(changes.map((row) => database.put('values', row))));
    const settings = await open(defaults, { encrypt: true, version: 2, migrate: (stored) => stored });
    expect(() => settings.get('b')).to.throw(/setting b cannot be read/);
    expect(() => settings.get('c', 'fallback')).to.throw(/setting c cannot be read/);
    expect(await failureOf(settings.update((draft) => void (draft.b += '!')))).to.include({
      code: 'unreadable',
    });
    expect([settings.get('a'), settings.has('b')]).to.deep.equal(['1', true]);
    await Promise.all([settings.set('b', 'new'), settings.remove('c')]);
    expect([settings.get('b'), settings.get('c')]).to.deep.equal(['new', 'default']);
  },

  async 'a lost key makes values unreadable, not default, and new ones can be written'(open, name) {
    await (await open({}, { encrypt: true })).set('token', 'secret');
    await raw(name, (database) => database.delete('meta', 'secret'));
    const settings = await open({ token: null }, { encrypt: true });
    await settings.set('other', 1);
    expect(() => settings.get('token')).to.throw(/cannot be read/);
    expect((await open({}, { encrypt: true })).get('other')).to.equal(1);
  },

  'threads that open a new store at once share one key, and lose no update': (open, name) =>
    withWorkers(2, async (workers) => {
      const count = async ({ openSettings }, name) => {
        const settings = await openSettings(name, { defaults: { count: 0 }, encrypt: true });
        await settings.set(`${Math.random()}`, 'mine');
        for (let n = 0; n < 30; n++) await settings.update((draft) => void draft.count++);
      };
      const [settings] = await Promise.all([
        open({ count: 0 }, { encrypt: true }),
        ...workers.map((worker) => worker(count, name)),
      ]);
      await until(() => settings.get('count') === 60);
      expect(settings.keys().map((key) => settings.get(key))).to.deep.equal(['mine', 'mine', 60]);
    }),

  'a worker killed in mid-write leaves all of an update or none, and all that it acknowledged': (
    open,
    name,
  ) =>
    withWorkers(4, async (workers, threads) => {
      const watcher = await open({ a: 0, z: 0 });
      for (const [round, worker] of workers.entries()) {
        const acknowledged = await worker(
          async ({ openSettings }, name, count) => {
            const settings = await openSettings(name, { defaults: { a: 0, z: 0 } });
            const step = () =>
              settings.update(
                (draft) => void [draft.a++, (draft.filler = 'x'.repeat(1e5) + draft.a), draft.z++],
              );
            for (let n = 0; n < count; n++) await step();
            const a = settings.get('a');
            (async () => {
              for (;;) await step();
            })();
            return a;
          },
          name,
          round + 1,
        );
        await until(() => watcher.get('a') > acknowledged);
        threads[round].terminate();
        await watcher.set('round', round);
        const settings = await open({ a: 0, z: 0 });
        expect(settings.get('a')).to.equal(settings.get('z')).and.above(acknowledged);
      }
    }),

  async 'an update runs again if another copy changes what it read, and not for any other change'(
    open,
    name,
  ) {
    const settings = await open({ count: 0 });
    await raw(name, async (database) => {
      for (const [key, count, runs] of [
        ['count', 11, 3],
        ['other', 12, 2],
      ]) {
        let run = 0;
        await settings.update((draft) => {
          draft.count++;
          // The first run is for readers, and the second for the commit.
          if (++run === 2) commitUnannounced(database, key, '10');
        });
        expect([settings.get('count'), run]).to.deep.equal([count, runs]);
      }
    });
    expect((await open({})).get('count')).to.equal(12);
  },

  async 'a write that fails stores none of it, names the cause, and readers go back'(open, name) {
    const settings = await open({ a: 'old', b: 'old' });
    const heard = [];
    settings.subscribe('a', (value) => heard.push(value));
    const fullAtB = (proceed, { key }) => {
      if (key === 'b') throw new DOMException('No room', 'QuotaExceededError');
      return proceed();
    };
    const write = () =>
      failureOf(settings.update((draft) => void Object.assign(draft, { a: 'new', b: 'new' })));
    const error = await whileReplaced(IDBObjectStore.prototype, 'put', fullAtB, write);
    expect([error.code, error.cause.name, heard]).to.deep.equal([
      'storage-full',
      'QuotaExceededError',
      ['new', 'old'],
    ]);
    expect(await storedValue(name, 'a')).to.equal(undefined);
    await settings.set('b', 'later');
  },

  async 'a lost connection reopens, and a deleted database starts afresh'(open, name) {
    const settings = await open({ a: 0 }, { encrypt: true });
    let connection;
    function remember(proceed) {
      connection = this;
      return proceed();
    }
    await whileReplaced(IDBDatabase.prototype, 'transaction', remember, () => settings.set('a', 1));
    connection.close();
    await settings.update((draft) => void draft.a++);
    expect((await open({ a: 0 }, { encrypt: true })).get('a')).to.equal(2);
    await deleteDB(`krelay-settings:${name}`);
    await settings.set('b', 1);
    expect([settings.keys(), (await open({}, { encrypt: true })).get('b')]).to.deep.equal([['b'], 1]);
  },

  async 'a migration runs once, and not for a new store'(open, name) {
    const calls = [];
    const migrate = (stored, from) => (calls.push(from), { renamed: stored.old });
    await (await open({})).set('old', 1);
    const copies = await Promise.all([open({}, { version: 3, migrate }), open({}, { version: 3, migrate })]);
    await open({}, { version: 3, migrate }, `${name}-new`);
    expect([calls, ...copies.map((copy) => [copy.keys(), copy.get('renamed')])]).to.deep.equal([
      [1],
      [['renamed'], 1],
      [['renamed'], 1],
    ]);
  },

  async 'a migration that fails changes nothing'(open) {
    await (await open({})).set('a', 1);
    for (const migrate of [() => null.boom, () => {}, async () => ({}), () => ({ a: () => {} })]) {
      expect(await failureOf(open({}, { version: 2, migrate }))).to.include({ code: 'migration-failed' });
    }
    expect((await open({})).get('a')).to.equal(1);
  },

  async 'a store from a newer app or a newer format is refused untouched'(open, name) {
    const errors = [];
    const old = await open({}, { onError: (error) => errors.push(error.code) });
    await (await open({}, { version: 2 })).set('a', 'newer');
    expect(await failureOf(old.set('a', 'older'))).to.include({ code: 'newer-version' });
    expect(await failureOf(open({}, { encrypt: true }))).to.include({ code: 'newer-version' });
    expect([errors, old.get('a'), (await open({}, { version: 2 })).get('a')]).to.deep.equal([
      ['newer-version'],
      undefined,
      'newer',
    ]);
    await raw(name, () => {}, 4);
    expect(await failureOf(open({}, { version: 2 }))).to.include({ code: 'newer-version' });
  },

  async 'localStorage is imported once, as JSON or bare, and what does not fit is reported and left'(
    open,
    name,
  ) {
    const legacy = {
      bare: 'dark',
      quoted: '"dark"',
      digits: '007',
      pin: '12',
      count: '12',
      list: '[1]',
      id: '12345678901234567890',
      misfit: 'many',
    };
    const defaults = {
      bare: '',
      quoted: '',
      digits: '',
      pin: '',
      count: 0,
      list: [],
      id: null,
      misfit: 0,
      absent: 1,
    };
    const importLocalStorage = Object.fromEntries(
      Object.keys(defaults).map((key) => [key, `${name} ${key}`]),
    );
    const left = () =>
      Object.keys(legacy).filter((key) => localStorage.getItem(importLocalStorage[key]) !== null);
    for (const [key, text] of Object.entries(legacy)) localStorage.setItem(importLocalStorage[key], text);

    const refuse = () => null.boom;
    await whileReplaced(IDBObjectStore.prototype, 'add', refuse, () =>
      failureOf(open(defaults, { importLocalStorage, onError() {} })),
    );
    expect(left()).to.deep.equal(Object.keys(legacy));

    const errors = [];
    const settings = await open(defaults, {
      importLocalStorage,
      onError: (error) => errors.push(error.code),
    });
    const values = Object.keys(defaults).map((key) => settings.get(key));
    expect(values).to.deep.equal(['dark', 'dark', '007', '12', 12, [1], legacy.id, 0, 1]);
    expect([errors, left()]).to.deep.equal([['import-failed'], ['misfit']]);

    await settings.remove('bare');
    localStorage.setItem(importLocalStorage.bare, 'again');
    expect((await open(defaults, { importLocalStorage, onError() {} })).has('bare')).to.equal(false);
  },

  async 'what localStorage has made of a missing value is not imported'(open, name) {
    const options = { importLocalStorage: { token: name } };
    for (const token of ['', null, 0, undefined]) {
      for (const missing of [undefined, NaN, {}, ...(token === '' || token === 0 ? [null] : [])]) {
        localStorage.setItem(name, missing);
        const settings = await open({ token }, options);
        expect(settings.has('token'), `${missing} into ${token}`).to.equal(false);
        await settings.close();
      }
    }
    localStorage.setItem(name, JSON.stringify('null'));
    expect((await open({ token: '' }, options)).get('token')).to.equal('null');
  },

  'a worker warns once if no page imports from localStorage, and not if one does, however late': (
    open,
    name,
  ) =>
    withWorkers(1, async ([worker]) => {
      const options = { importLocalStorage: { token: `${name} legacy`, theme: `${name} theme` } };
      const start = (storeName) =>
        worker(
          async ({ openSettings, state }, name, options) => {
            Object.assign(state, { warnings: [], timers: [] });
            console.warn = (message) => state.warnings.push(message);
            const schedule = setTimeout;
            self.setTimeout = (action, ms) =>
              ms === 5000 ? state.timers.push(action) : schedule(action, ms);
            state.settings = await openSettings(name, { defaults: { token: null }, ...options });
            self.setTimeout = schedule;
          },
          storeName,
          options,
        );
      const warningsWhenDue = () =>
        worker(async ({ state }) => {
          for (const action of state.timers) action();
          await state.settings.sync();
          return state.warnings;
        });

      await start(`${name} alone`);
      const warnings = await warningsWhenDue();
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.match(/token, theme.*Define the store on the page too/);

      await start(name);
      await (await open({ token: null }, options)).close();
      expect(await warningsWhenDue()).to.deep.equal([]);
      await start(name);
      expect(await warningsWhenDue()).to.deep.equal([]);
    }),

  async 'writes on a connection that was lost go through on a new one, in order'(open) {
    const settings = await open({});
    let isFirst = true;
    function closeFirst(proceed) {
      if (isFirst) this.close();
      isFirst = false;
      return proceed();
    }
    await whileReplaced(IDBDatabase.prototype, 'transaction', closeFirst, () =>
      Promise.all([settings.set('a', 1), settings.update((draft) => void (draft.a += 10))]),
    );
    expect((await open({})).get('a')).to.equal(11);
  },

  'a store of format 1 opens whole': (open) =>
    expectToOpenWhole(open, format1, 1, (database, meta) => {
      const values = database.createObjectStore('values', { keyPath: 'key' });
      meta.put(format1.state, 'state');
      for (const row of format1.rows) values.put(unpack(row));
    }),

  'a store of format 2 opens whole': (open) =>
    expectToOpenWhole(open, format2, 2, (database) => {
      const log = database.createObjectStore('log', { keyPath: 'sequence', autoIncrement: true });
      for (const { changes, expects, ...commit } of format2.log) {
        log.put({
          ...commit,
          changes: changes.map(unpack),
          expects: expects && { ...expects, revisions: new Map(expects.revisions) },
        });
      }
    }),

  'a store of format 3 opens whole': (open) =>
    expectToOpenWhole(open, format3, 3, (database, meta) => {
      const values = database.createObjectStore('values', { keyPath: 'key' });
      const log = database.createObjectStore('log', { keyPath: 'sequence', autoIncrement: true });
      values.createIndex('claims', 'claims', { unique: true, multiEntry: true });
      for (const record of format3.values) values.put(unpack(record));
      for (const entry of format3.log) log.put(entry);
      for (const [key, value] of Object.entries(format3.meta)) meta.put(value, key);
    }),
};
