// What holds between copies of a real store, some of which do not yield.
import { expect } from 'chai';
import { deleteDB } from 'idb';
import { isWebKit } from '../support/engine.js';
import {
  commitUnannounced,
  everythingStored,
  outcomeOf,
  raw,
  whileReplaced,
  withWorkers,
} from '../support/storage.js';
import { range, until } from '../support/waiting.js';

/**
 * A worker opens the store, does `action` and then never yields. Another copy has to work all the same. WebKit holds
 * even an empty transaction until its thread yields, so there the rule is that one is freed when its worker ends.
 */
const besideBlockedWorker = (what, action) => (open, name) =>
  withWorkers(1, async ([worker], [thread]) => {
    const options = { encrypt: ['token'] };
    const settings = await open({ count: 0 }, options);
    await worker(
      async ({ openSettings, state }, name, options) => {
        state.open = () => openSettings(name, { defaults: { count: 0 }, ...options });
        state.settings = await state.open();
      },
      name,
      options,
    );
    await settings.set('before', 1);
    const blocked = new Promise((resolve) =>
      thread.addEventListener('message', ({ data }) => data === 'blocked' && resolve()),
    );
    void worker(
      `async ({ state, pause }) => { await (${action})(state, pause); postMessage('blocked'); for (;;); }`,
    );
    await blocked;
    if (isWebKit && /^(has begun (a|to read)|is in the middle)/.test(what)) thread.terminate();
    await settings.set('during', 2);
    await settings.set('token', 'secret');
    await settings.update((draft) => void (draft.count += 1));
    expect((await open({}, options)).get('during')).to.equal(2);
  });

const afterMicrotasks = 'for (let n = 0; n < 50; n++) await null;';
const BEFORE_BLOCKING = {
  'only has the store open': '() => {}',
  'has begun a set': `async ({ settings }) => { settings.set('mine', 1); ${afterMicrotasks} }`,
  'has begun a large set': `async ({ settings }) => { settings.set('mine', 'x'.repeat(2e6)); ${afterMicrotasks} }`,
  'has begun a clear': `async ({ settings }) => { settings.clear(); ${afterMicrotasks} }`,
  'has begun to read': `async ({ settings }) => { settings.sync(); ${afterMicrotasks} }`,
  'has begun to open it': `async ({ open }) => { open(); ${afterMicrotasks} }`,
  'is in the middle of an update': `({ settings }) => new Promise((resolve) => {
    let runs = 0;
    settings.update((draft) => { draft.count++; if (++runs === 2) resolve(); });
  }).then(async () => { ${afterMicrotasks} })`,
  'is in a listener': `({ settings }) => new Promise(() => {
    settings.subscribe('mine', (value) => { if (value === 1) return; postMessage('blocked'); for (;;); });
    let runs = 0;
    settings.update((draft) => void (draft.mine = ++runs));
  })`,
};

export const sharingCases = {
  ...Object.fromEntries(
    Object.entries(BEFORE_BLOCKING).map(([what, action]) => [
      `nothing waits for a blocked worker that ${what}`,
      besideBlockedWorker(what, action),
    ]),
  ),

  'after sync, a worker has what the page committed': (open, name) =>
    withWorkers(1, async ([worker]) => {
      const settings = await open({});
      await worker(async ({ openSettings, state }, name) => {
        // It hears no announcement, so only `sync` can bring it up to date.
        Object.defineProperty(BroadcastChannel.prototype, 'onmessage', { set() {} });
        state.settings = await openSettings(name, { defaults: {} });
      }, name);
      await settings.set('size', 640);
      expect(
        await worker(({ state }) => state.settings.sync().then(() => state.settings.get('size'))),
      ).to.equal(640);
    }),

  'a worker that was busy archives the letter that the page stored meanwhile': (open, name) =>
    withWorkers(1, async ([worker], [thread]) => {
      const settings = await open({});
      const isBusy = new Promise((resolve) => thread.addEventListener('message', resolve));
      const archived = worker(async ({ openSettings, block }, name) => {
        const settings = await openSettings(name, { defaults: { inbox: [], archive: [] } });
        postMessage('busy');
        block(1000);
        await Promise.all([
          settings.update((draft) => void draft.archive.push(...draft.inbox)),
          settings.set('inbox', []),
        ]);
      }, name);
      await isBusy;
      await settings.set('inbox', ['letter']);
      await archived.then(settings.sync);
      expect([settings.get('archive'), settings.get('inbox')]).to.deep.equal([['letter'], []]);
    }),

  async "a copy's writes keep their order, whether or not they need a turn"(open) {
    const settings = await open({ a: 1, b: 0, c: 0 }, { encrypt: ['token'] });
    settings.set('token', 'old');
    settings.update((draft) => void Object.assign(draft, { b: draft.a, a: 100 }));
    settings.set('a', 5);
    settings.remove('token');
    settings.update((draft) => void (draft.c = draft.a));
    await settings.sync();
    for (const copy of [settings, await open({}, { encrypt: ['token'] })]) {
      expect(copy.keys().map((key) => `${key} ${copy.get(key)}`)).to.deep.equal(['a 5', 'b 1', 'c 5']);
    }
    settings.set('token', 'new');
    await Promise.all([settings.clear(), settings.sync()]);
    expect(settings.keys()).to.deep.equal([]);
  },

  async 'a copy that is many commits behind reads only those'(open) {
    const writer = await open({});
    await Promise.all(range(5000).map((n) => writer.set(`key ${n}`, n)));
    // It gets no announcement, so it has to read what it has missed.
    const reader = await whileReplaced(
      globalThis,
      'BroadcastChannel',
      () => ({ close() {} }),
      () => open({}),
    );
    const read = new Set();
    function noteKeys(proceed) {
      const request = proceed();
      request.addEventListener('success', () => {
        for (const row of [request.result].flat()) if (row?.value) read.add(row.key);
      });
      return request;
    }
    const whileReading = (action) =>
      whileReplaced(IDBObjectStore.prototype, 'getAll', noteKeys, () =>
        whileReplaced(IDBObjectStore.prototype, 'get', noteKeys, action),
      );
    await whileReading(async () => {
      for (const n of range(5)) await writer.set(`key ${n}`, 'new');
      await writer.remove('key 5');
      await reader.sync();
    });
    expect([read.size, reader.get('key 4'), reader.has('key 5')]).to.deep.equal([5, 'new', false]);

    for (const n of range(100)) await writer.set(`key ${n}`, 'newer');
    await reader.sync();
    expect(reader.keys().filter((key) => reader.get(key) === 'newer')).to.have.length(100);
  },

  async 'the records follow the store, not its history'(open, name) {
    const [used, fresh] = [await open({}), await open({}, {}, `${name}-fresh`)];
    for (const n of range(30)) await used.set('draft', `${n}`.padEnd(20_000));
    for (const n of range(200)) await used.set(`gone ${n}`, n).then(() => used.remove(`gone ${n}`));
    await fresh.set('draft', used.get('draft'));
    const extra = (await everythingStored(name)).length - (await everythingStored(`${name}-fresh`)).length;
    expect(extra).to.be.below(2000);
  },

  async 'an update that always loses finishes, and writes of other keys do not wait for it'(open, name) {
    const settings = await open({ progress: 0, seen: 0, other: 0 }, { encrypt: ['token', 'seen'] });
    const finished = [];
    let runs = 0;
    await raw(name, async (database) => {
      const rivals = [];
      const writes = {
        loser: settings.update((draft) => {
          draft.seen = draft.progress;
          rivals.push(commitUnannounced(database, 'progress', String(++runs)));
        }),
        encrypted: settings.set('token', 'secret'),
        update: settings.update((draft) => void draft.other++),
        follower: settings.update((draft) => void (draft.seen += 100)),
      };
      await Promise.all(Object.entries(writes).map(([what, write]) => write.then(() => finished.push(what))));
      await Promise.all(rivals);
    });
    expect(finished).to.deep.equal(['encrypted', 'update', 'loser', 'follower']);
    expect(runs).to.be.below(12);
    expect((await open({}, { encrypt: ['token', 'seen'] })).get('seen')).to.equal(runs - 1 + 100);
  },

  async 'a write that an upgrade refuses has no effect, and one that came first resolves'(open) {
    const old = await open({ count: 0 });
    const outcomes = [];
    const migrate = (stored) => {
      if (!outcomes.length) outcomes.push(outcomeOf(old.set('first', 1)));
      else outcomes.push(outcomeOf(old.update((draft) => void draft.count++)));
      return { ...stored, isMigrated: true };
    };
    const newer = await open({ count: 0 }, { version: 2, migrate });
    outcomes.push(outcomeOf(old.set('late', 1)), outcomeOf(old.clear()));
    const [first, ...later] = await Promise.all(outcomes);
    await newer.sync();
    expect(newer.has('first')).to.equal(first === 'stored');
    expect(newer.get('count')).to.equal(later.filter((outcome) => outcome === 'stored').length);
    expect(later.slice(-2)).to.deep.equal(['newer-version', 'newer-version']);
    expect([newer.has('late'), newer.get('isMigrated')]).to.deep.equal([false, true]);
  },

  async 'when the database is deleted, reads give the defaults and subscribers hear'(open, name) {
    const settings = await open({ token: null }, { encrypt: true });
    const heard = [];
    await settings.set('token', 'secret');
    settings.subscribe('token', (token) => heard.push(token));
    await deleteDB(`krelay-settings:${name}`);
    expect([settings.get('token'), heard]).to.deep.equal([null, [null]]);
    await (await open({}, { encrypt: true })).set('token', 'next');
    await until(() => settings.get('token') === 'next');
  },

  async 'an open that the browser never answers is made again'(open) {
    let opens = 0;
    const ignoreFirst = (proceed) => (opens++ ? proceed() : {});
    const settings = await whileReplaced(IDBFactory.prototype, 'open', ignoreFirst, () => open({}));
    await settings.set('a', 1);
    expect(opens).to.equal(2);
  },
};
