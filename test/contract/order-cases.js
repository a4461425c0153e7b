// A copy's writes take effect in their order, and one that is refused takes no other with it.
import { expect } from 'chai';
import {
  commitUnannounced,
  LARGE,
  noRoomForLarge,
  outcomeOf,
  raw,
  valuesOf,
  whileCommitsFail,
  whileReplaced,
} from '../support/storage.js';

const outcomesOf = (writes) => Promise.all(writes.map(outcomeOf));

const ERASERS = {
  clear: (settings) => settings.clear(),
  remove: (settings) => settings.remove('draft'),
  'an update': (settings) => settings.update((draft) => void delete draft.draft),
};

const outlivesRefusal = (erase) => async (open) => {
  const settings = await open({});
  await settings.set('draft', 'old');
  const outcomes = await whileCommitsFail(noRoomForLarge, () =>
    outcomesOf([erase(settings), settings.set('draft', LARGE)]),
  );
  expect(outcomes).to.deep.equal(['stored', 'storage-full']);
  expect([settings.keys(), (await open({})).keys()]).to.deep.equal([[], []]);
};

/** Runs `action` as the page does when it leaves for the back/forward cache, and brings the page back. */
async function whileLeaving(action) {
  dispatchEvent(new PageTransitionEvent('pagehide', { persisted: true }));
  const result = action();
  await null;
  dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
  return result;
}

export const orderCases = {
  ...Object.fromEntries(
    Object.entries(ERASERS).map(([how, erase]) => [
      `${how} is not undone by a later set that finds no room`,
      outlivesRefusal(erase),
    ]),
  ),

  async 'a set that finds no room costs no other write, whether it is plain or encrypted'(open) {
    const options = { encrypt: ['token'] };
    const settings = await open({ note: '' }, options);
    const outcomes = await whileCommitsFail(noRoomForLarge, () =>
      outcomesOf([
        settings.set('theme', 'dark'),
        settings.set('theme', LARGE),
        settings.set('token', 'new'),
        settings.set('note', LARGE),
        settings.update((draft) => void (draft.length = draft.note.length)),
      ]),
    );
    expect(outcomes).to.deep.equal(['stored', 'storage-full', 'stored', 'storage-full', 'stored']);
    expect(valuesOf(await open({}, options))).to.deep.equal({ length: 0, theme: 'dark', token: 'new' });
  },

  async 'a clear that is made again leaves alone what a later set has stored meanwhile'(open) {
    const settings = await open({});
    await Promise.all([settings.set('draft', 'old'), settings.set('theme', 'old')]);
    const outcomes = await whileCommitsFail(noRoomForLarge, async () => {
      const refused = [settings.clear(), settings.set('draft', LARGE)];
      await null;
      return outcomesOf([...refused, settings.set('theme', 'new')]);
    });
    expect(outcomes).to.deep.equal(['stored', 'storage-full', 'stored']);
    expect(valuesOf(await open({}))).to.deep.equal({ theme: 'new' });
  },

  async 'an update reads what another copy has stored, though a set of that key follows it'(open, name) {
    const settings = await open({ inbox: [], archive: [] });
    await raw(name, (database) => commitUnannounced(database, 'inbox', '["Array","letter"]'));
    await Promise.all([
      settings.update((draft) => void draft.archive.push(...draft.inbox)),
      settings.set('inbox', []),
    ]);
    expect(valuesOf(await open({}))).to.deep.equal({ archive: ['letter'], inbox: [] });
  },

  async 'updates that lose, and then turn to a key that a later set has taken, find it as it was'(
    open,
    name,
  ) {
    const settings = await open({ isDue: false, inbox: [], archive: [] });
    await settings.set('inbox', ['letter']);
    await raw(name, async (database) => {
      let runs = 0;
      function archive(draft) {
        if (draft.isDue) draft.archive.push(...draft.inbox.splice(0));
        // The first two runs are for readers.
        if (++runs === 3) commitUnannounced(database, 'isDue', 'true');
      }
      await Promise.all([
        settings.update(archive),
        settings.update(archive),
        settings.set('inbox', ['next']),
      ]);
    });
    expect(valuesOf(await open({}))).to.deep.equal({ archive: ['letter'], inbox: ['next'], isDue: true });
  },

  async "a leaving page's plain writes go ahead, and keep the effect of their order when it is back"(open) {
    const options = { encrypt: ['token'] };
    const settings = await open({ a: 1, b: 0, c: 0 }, options);
    const committed = [];
    const noteKey = (proceed, row) => (committed.push(row.key), proceed());
    await whileReplaced(IDBObjectStore.prototype, 'put', noteKey, () =>
      whileLeaving(() =>
        Promise.all([
          settings.set('token', 'old'),
          settings.update((draft) => void Object.assign(draft, { b: draft.a, a: 100 })),
          settings.set('a', 5),
          settings.remove('token'),
          settings.update((draft) => void (draft.c = draft.a)),
        ]),
      ),
    );
    expect(committed.filter(Boolean)).to.deep.equal(['a', 'b', 'c']);
    expect(valuesOf(await open({}, options))).to.deep.equal({ a: 5, b: 1, c: 5 });

    await whileLeaving(() => Promise.all([settings.set('token', 'new'), settings.clear()]));
    expect((await open({}, options)).keys()).to.deep.equal([]);
  },

  async 'updates that a leaving page has passed build on each other, though each is committed alone'(open) {
    const options = { encrypt: ['token'] };
    const settings = await open({ a: 1, b: 0 }, options);
    const write = () => [
      settings.update((draft) => void draft.a++),
      settings.update((draft) => void (draft.b = draft.a)),
      settings.set('token', LARGE),
      settings.set('a', 10),
    ];
    const outcomes = await whileCommitsFail(noRoomForLarge, () => whileLeaving(() => outcomesOf(write())));
    expect(outcomes).to.deep.equal(['stored', 'stored', 'storage-full', 'stored']);
    expect(valuesOf(await open({}, options))).to.deep.equal({ a: 10, b: 2 });
  },

  async "a leaving page does not trust a set to a turn's commit, which may yet lose"(open) {
    const settings = await open({ count: 0 });
    const sent = [];
    let sentWhileLeaving;
    function leaveAtCommit(proceed, { key }) {
      sent.push(key);
      if (key === 'theme') sentWhileLeaving ??= Promise.resolve().then(() => whileLeaving(() => [...sent]));
      return proceed();
    }
    await whileReplaced(IDBObjectStore.prototype, 'put', leaveAtCommit, () =>
      Promise.all([settings.update((draft) => void draft.count++), settings.set('theme', 'dark')]),
    );
    expect(await sentWhileLeaving).to.deep.equal(['count', 'theme', 'theme']);
  },

  async 'a page that leaves at any step of a turn repeats and undoes nothing'(open) {
    const options = { encrypt: ['token'] };
    const settings = await open({ count: 0, total: 0 }, options);
    // Step 1 is the turn's read, and step 2 is its commit.
    for (const step of [1, 2]) {
      let steps = 0;
      const leave = (proceed) => {
        if (++steps === step) void Promise.resolve().then(() => whileLeaving(() => {}));
        return proceed();
      };
      await whileReplaced(IDBDatabase.prototype, 'transaction', leave, () =>
        Promise.all([
          settings.update((draft) => void draft.total++),
          settings.set('count', 10),
          settings.update((draft) => void draft.count++),
          settings.set('last', step),
        ]),
      );
      expect(valuesOf(await open({}, options))).to.deep.equal({ count: 11, last: step, total: step });
    }
  },
};
