// What a page could not commit before it left, the next page finishes.
import { expect } from 'chai';
import { defineSettings } from 'krelay/settings';
import { isWebKit } from '../support/engine.js';
import {
  outcomeOf,
  storedValue,
  valuesOf,
  whileCommitsFail,
  whileReplaced,
  withWorkers,
} from '../support/storage.js';
import { until } from '../support/waiting.js';

const DEFAULTS = { token: null };
const OPTIONS = { encrypt: ['token'] };
const notesOf = (name) => Object.keys(localStorage).filter((item) => item.includes(`${name}:unfinished`));

const ERASERS = {
  remove: [(settings) => settings.remove('token'), { theme: 'dark' }],
  clear: [(settings) => settings.clear(), {}],
  'a set to null': [(settings) => settings.set('token', null), { theme: 'dark', token: null }],
};

async function signedIn(open, options = OPTIONS) {
  const settings = await open(DEFAULTS, options);
  await settings.update((draft) => void Object.assign(draft, { token: 'hunter2', theme: 'dark' }));
  return settings;
}

/** Leaves in `localStorage` what a page leaves that is gone before its store has opened. */
async function eraseBeforeOpening(name, erase, options = OPTIONS) {
  const refuse = () => {
    throw new DOMException('Staged', 'SecurityError');
  };
  let left;
  await whileReplaced(IDBFactory.prototype, 'open', refuse, async () => {
    const settings = defineSettings(name, { defaults: DEFAULTS, onError() {}, ...options });
    const outcome = outcomeOf(erase(settings));
    await null;
    left = notesOf(name).map((item) => [item, localStorage.getItem(item)]);
    await outcome;
    await settings.close();
  });
  for (const [item, text] of left) localStorage.setItem(item, text);
}

const forEachEraser = (title, body) =>
  Object.fromEntries(
    Object.entries(ERASERS).map(([how, [erase, rest]]) => [
      `${how} ${title}`,
      (open, name) => body({ open, name, erase, rest }),
    ]),
  );

export const journalCases = {
  ...forEachEraser(
    'before the store has opened is finished by the next page',
    async ({ open, name, erase, rest }) => {
      await (await signedIn(open)).close();
      await eraseBeforeOpening(name, erase);
      expect([valuesOf(await open(DEFAULTS, OPTIONS)), notesOf(name)]).to.deep.equal([rest, []]);
    },
  ),

  ...forEachEraser(
    'that a page has left comes before the migration of the next version',
    async ({ open, name, erase }) => {
      await (await signedIn(open)).close();
      await eraseBeforeOpening(name, erase);
      const next = await open({}, { version: 2, migrate: ({ token = null }) => ({ renamed: token }) });
      expect(valuesOf(next)).to.deep.equal({ renamed: null });
    },
  ),

  ...forEachEraser(
    'that a page has left does not undo a later sign-in of a worker',
    ({ open, name, erase }) =>
      withWorkers(1, async ([worker]) => {
        const stays = await signedIn(open);
        await eraseBeforeOpening(name, erase);
        await worker(
          async ({ openSettings }, name) =>
            (await openSettings(name, { defaults: {}, encrypt: ['token'] })).set('token', 'next'),
          name,
        );
        await stays.sync();
        expect((await open(DEFAULTS, OPTIONS)).get('token')).to.equal('next');
      }),
  ),

  ...forEachEraser(
    'reaches a copy of an older version, which keeps its other values',
    async ({ open, erase, rest }) => {
      const old = await signedIn(open);
      const newer = await open(DEFAULTS, { ...OPTIONS, version: 2 });
      await until(() => old.status.getState().error);
      await newer.set('theme', 'for version 2');
      const heard = [];
      old.subscribe('token', (token) => heard.push(token));
      await erase(newer);
      await until(() => heard.length);
      expect([heard, valuesOf(old)]).to.deep.equal([[null], rest]);
    },
  ),

  async 'a key that a migration leaves out is removed in a copy of the older version too'(open) {
    const old = await signedIn(open);
    await open({}, { version: 2, migrate: ({ theme }) => ({ theme }) });
    await until(() => old.get('token') === null);
    expect(valuesOf(old)).to.deep.equal({ theme: 'dark' });
  },

  async 'a removal that a page has left keeps an item of localStorage from being imported'(open, name) {
    const options = { importLocalStorage: { token: `${name} token` } };
    localStorage.setItem(`${name} token`, 'hunter2');
    await eraseBeforeOpening(name, ERASERS.remove[0], options);
    expect([valuesOf(await open(DEFAULTS, options)), localStorage.getItem(`${name} token`)]).to.deep.equal([
      {},
      null,
    ]);
  },

  async 'an erasure behind an encrypted write is noted with no secret, until it is committed'(open, name) {
    const settings = await signedIn(open);
    const writes = [
      settings.set('token', 'hunter3'),
      settings.remove('theme'),
      settings.set('token', null),
      settings.set('token', 'hunter4'),
    ];
    await null;
    expect(notesOf(name)).to.have.length(1);
    expect(JSON.stringify({ ...localStorage })).not.to.contain('hunter');
    const left = localStorage.getItem(notesOf(name)[0]);
    await Promise.all(writes);
    expect(notesOf(name)).to.deep.equal([]);
    // As if the page had left before it heard of the commit.
    await settings.close();
    localStorage.setItem(`krelay-settings:${name}:unfinished:1`, left);
    expect(valuesOf(await open(DEFAULTS, OPTIONS))).to.deep.equal({ token: 'hunter4' });
  },

  async 'an erasure behind an update of its key is noted only when the page leaves'(open, name) {
    const settings = await signedIn(open);
    const notedKeys = () =>
      notesOf(name).flatMap((item) => JSON.parse(localStorage[item]).map(({ key }) => key));
    const writes = [settings.update((draft) => void (draft.token = draft.theme)), settings.remove('theme')];
    await null;
    const whileStaying = notedKeys();
    dispatchEvent(new Event('pagehide'));
    const whileLeaving = notedKeys();
    dispatchEvent(new Event('pageshow'));
    await Promise.all(writes);
    expect([whileStaying, whileLeaving]).to.deep.equal([[], ['theme']]);
  },

  async 'a copy that connects again leaves the noted erasure of a live copy to that copy'(open, name) {
    const writer = await signedIn(open);
    const other = await open(DEFAULTS, OPTIONS);
    const held = Promise.withResolvers();
    const encryptLater = (proceed) => held.promise.then(proceed);
    await whileReplaced(SubtleCrypto.prototype, 'encrypt', encryptLater, async () => {
      const writes = [writer.set('token', 'hunter3'), writer.remove('theme')];
      const loseConnection = (_, transaction) => transaction.db.close();
      await whileCommitsFail(loseConnection, () => other.set('size', 1));
      await other.set('size', 2);
      const storedMeanwhile = await storedValue(name, 'theme');
      held.resolve();
      await Promise.all(writes);
      expect([storedMeanwhile, await storedValue(name, 'theme')]).to.deep.equal(['"dark"', undefined]);
    });
  },

  async 'a write that is aborted while the one before it commits is finished by the next page'(open) {
    const settings = await open({});
    await settings.set('token', 'zero');
    for (const second of isWebKit ? [null, 'second'] : [null]) {
      const abortSecond = (rows) =>
        rows.some(({ value }) => value === JSON.stringify(second)) && 'AbortError';
      const outcomes = await whileCommitsFail(abortSecond, async () => {
        const first = outcomeOf(settings.set('token', 'first'));
        await null;
        await null;
        return Promise.all([first, outcomeOf(settings.set('token', second))]);
      });
      expect([outcomes, (await open({})).get('token')]).to.deep.equal([['stored', 'storage-failed'], second]);
      await settings.sync();
    }
  },

  async 'a page that is leaving sends a null in plain text, and a copy then encrypts it'(open, name) {
    const settings = await signedIn(open);
    const sent = [];
    const notePut = (proceed, { value }) => (sent.push(value), proceed());
    await whileReplaced(IDBObjectStore.prototype, 'put', notePut, async () => {
      dispatchEvent(new Event('pagehide'));
      const written = settings.set('token', null);
      await null;
      expect(sent).to.deep.equal(['null']);
      dispatchEvent(new Event('pageshow'));
      await written;
    });
    await until(async () => (await storedValue(name, 'token')).nonce);
  },

  async 'a note with no writer is finished while its key has the same revision'(open, name) {
    await (await open({})).close();
    const notes = [
      { key: 'due', text: '1', revision: 0 },
      { key: 'overtaken', text: '1', revision: 'another' },
    ];
    localStorage.setItem(`krelay-settings:${name}:unfinished:1`, JSON.stringify(notes));
    expect([valuesOf(await open({})), notesOf(name)]).to.deep.equal([{ due: 1 }, []]);
  },
};
