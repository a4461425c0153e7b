// What holds for `defineSettings`. Each case gets `define(defaults, options?)`, and the name that it defines.
import { expect } from 'chai';
import { whileReplaced } from '../support/storage.js';
import { until } from '../support/waiting.js';
import { failureOf } from './settings-cases.js';

async function filled(define, values, options) {
  const settings = define({}, options);
  await settings.update((draft) => void Object.assign(draft, values));
  await settings.close();
}

const untilLoaded = (settings) => until(() => settings.status.getState().status === 'ready');

function blocked() {
  throw new DOMException('Blocked', 'SecurityError');
}

export const definedCases = {
  async 'it gives defaults until it has loaded, and subscribers hear the stored values'(define) {
    await filled(define, { theme: 'dark' });
    const settings = define({ theme: 'light' });
    const heard = [];
    settings.subscribe('theme', (theme) => heard.push(theme));
    expect(settings.get('theme')).to.equal('light');
    await settings.sync();
    expect([settings.get('theme'), settings.getDefault('theme'), heard]).to.deep.equal([
      'dark',
      'light',
      ['dark'],
    ]);
  },

  async 'writes made before it is open apply to the stored values, after their migration'(define) {
    await filled(define, { old: 10, gone: 1 });
    const migrate = ({ old, gone }) => ({ count: old, gone });
    const settings = define({ count: 0 }, { version: 2, migrate });
    settings.update((draft) => void draft.count++);
    settings.remove('gone');
    expect(settings.get('count')).to.equal(1);
    await settings.sync();
    expect([settings.get('count'), settings.keys()]).to.deep.equal([11, ['count']]);
  },

  async 'it loads unasked, and its status tells "not loaded" from "not stored"'(define) {
    await filled(define, { recent: ['a'] });
    const settings = define({ recent: [] });
    const seen = [settings.status.getInitialState().status, settings.status.getState().status];
    settings.status.subscribe(() => seen.push(settings.status.getState().status));
    await untilLoaded(settings);
    await settings.set('recent', [...settings.get('recent'), 'b']);
    await settings.close();
    expect(settings.get('recent')).to.deep.equal(['a', 'b']);
    expect(seen).to.deep.equal(['idle', 'starting', 'ready', 'closed']);
  },

  async 'a set that follows an early read of another value is refused, before and after loading'(define) {
    await filled(define, { recent: ['a'] });
    const reads = [
      (it) => it.get('recent'),
      (it) => it.get('recent', []),
      (it) => it.has('recent'),
      (it) => it.keys(),
    ];
    for (const read of reads) {
      const settings = define({ recent: [] });
      read(settings);
      const early = await failureOf(settings.set('recent', ['b']));
      expect(early.message).to.match(/recent was read before.*update\(\).*sync\(\)/);
      expect(await failureOf(settings.set('recent', ['b']))).to.include({ code: 'stale-read' });
      expect(settings.get('recent')).to.deep.equal(['a']);
    }
  },

  async 'a set applies if it follows no read, a right one, a later one, a removal or sync'(define) {
    const ways = {
      none() {},
      ownWrite: (it) => [it.set('a', 'mine'), it.get('a')],
      otherKey: (it) => it.get('b'),
      later: (it) => (it.get('a'), untilLoaded(it).then(() => it.get('a'))),
      subscriber: (it) => (it.get('a'), it.subscribe('a', () => {}), untilLoaded(it)),
      removal: (it) => [it.get('a'), it.remove('a')],
      sync: (it) => (it.get('a'), it.sync()),
    };
    for (const [way, before] of Object.entries(ways)) {
      await filled(define, { a: 'stored', same: 0 });
      const settings = define({ a: '', b: '', same: 0 });
      settings.get('same');
      await before(settings);
      await Promise.all([settings.set('a', way), settings.set('same', 1), settings.set('same', 2)]);
      expect(settings.get('a')).to.equal(way);
      expect(settings.get('same')).to.equal(2);
    }
  },

  async 'an early update reads the stored value, though a subscriber sets that key on load'(define) {
    await filled(define, { last: 'stored' });
    const settings = define({ last: 'default', before: '' });
    settings.subscribe('last', (last) => last === 'stored' && settings.set('last', 'now'));
    await settings.update((draft) => void (draft.before = draft.last));
    await settings.sync();
    expect(settings.get('before')).to.equal('stored');
    expect(settings.get('last')).to.equal('now');
  },

  async 'a failure to open is reported once and rejects writes, and the next use tries again'(define) {
    await filled(define, { a: 5 });
    const errors = [];
    const [settings, unused, ...failures] = await whileReplaced(
      IDBFactory.prototype,
      'open',
      blocked,
      async () => {
        const settings = define({ a: 0 }, { onError: (error) => errors.push(error) });
        const unused = define({ a: 0 }, { onError() {} });
        await until(() => unused.status.getState().error);
        return [settings, unused, await failureOf(settings.set('a', 1)), await failureOf(settings.sync())];
      },
    );
    expect(errors.map(({ code }) => code)).to.deep.equal(['storage-unavailable']);
    expect(settings.status.getState()).to.deep.equal({ status: 'failed', error: errors[0] });
    for (const failure of failures) expect(failure).to.equal(errors[0]);
    await settings.update((draft) => void (draft.b = draft.a));
    expect(settings.get('b')).to.equal(5);
    expect(settings.status.getState()).to.deep.equal({ status: 'ready' });
    await untilLoaded(unused);
  },

  async 'firstPaint keys are there at once for the next page, whichever copy wrote them, until they are removed'(
    define,
  ) {
    const options = { firstPaint: ['theme', 'since'] };
    const next = () => define({ theme: 'light', other: 0 }, options);
    const page = next();
    await page.sync();
    await filled(define, { theme: 'dark', since: new Date(5), other: 1 });
    await page.sync();
    const atOnce = next();
    expect(['theme', 'since', 'other'].map((key) => atOnce.get(key))).to.deep.equal(['dark', new Date(5), 0]);
    await atOnce.close();
    await page.clear();
    expect(next().get('theme')).to.equal('light');
  },

  async "a write that a tab of an older version is refused leaves the newer tab's firstPaint alone"(define) {
    const options = { firstPaint: ['theme', 'size'] };
    const newer = { ...options, version: 2 };
    const old = define({}, options);
    await old.sync();
    await filled(define, { theme: 'dark', size: 2 }, newer);
    // It hears of the upgrade during the first of these, if not before.
    for (const write of [() => old.set('size', 1), () => old.remove('size'), old.clear]) {
      expect(await failureOf(write())).to.include({ code: 'newer-version' });
      const next = define({}, newer);
      expect([next.get('theme'), next.get('size')]).to.deep.equal(['dark', 2]);
      await next.close();
    }
  },

  async 'a firstPaint copy that is damaged or of another version is passed over, and one now encrypted is erased'(
    define,
    name,
  ) {
    const item = `krelay-settings:${name}`;
    for (const text of ['{', '{"version":1,"values":{"a":["Nope"]}}', '{"version":0,"values":{"a":1}}']) {
      localStorage.setItem(item, text);
      const settings = define({ a: 0 }, { firstPaint: ['a'] });
      expect(settings.get('a')).to.equal(0);
      await settings.close();
    }
    await filled(define, { a: 'secret' }, { firstPaint: ['a'] });
    await define({}, { encrypt: ['a'] }).sync();
    expect(localStorage.getItem(item)).to.equal(null);
    expect(() => define({}, { encrypt: true, firstPaint: ['a'] })).to.throw(
      /firstPaint key a must be left out of encrypt/,
    );
  },
};
