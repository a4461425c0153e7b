// What holds between copies of a real store, some of which do not yield.
import { expect } from 'chai';
import { deleteDB } from 'idb';
import { isWebKit } from '../support/engine.js';
import { commitsOf, storedValues, whileReplaced, withWorkers } from '../support/storage.js';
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

  async "a copy's writes keep the effect of their order, though plain ones go ahead"(open) {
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
        for (const { changes } of request.result) for (const { key } of changes) read.add(key);
      });
      return request;
    }
    await whileReplaced(IDBObjectStore.prototype, 'getAll', noteKeys, async () => {
      for (const n of range(5)) await writer.set(`key ${n}`, 'new');
      await writer.remove('key 5');
      await reader.sync();
    });
    expect([read.size, reader.get('key 4'), reader.has('key 5')]).to.deep.equal([6, 'new', false]);
  },

  async 'the log stays in proportion to the store, and a removed value is erased from a small one'(
    open,
    name,
  ) {
    const [writer, reader] = [await open({}), await open({})];
    for (const n of range(30)) await writer.set('draft', `${n}`.padEnd(20_000));
    expect((await commitsOf(name)).length).to.be.below(7);
    await writer.set('token', 'hunter2');
    await writer.remove('token');
    expect(await storedValues(name, 'token')).to.deep.equal([]);
    await reader.sync();
    expect([reader.keys(), reader.get('draft').trim()]).to.deep.equal([['draft'], '29']);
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
