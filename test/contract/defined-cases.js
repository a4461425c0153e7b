// What holds for `defineSettings`. Each case gets `define(defaults, options?)`, and the name that it defines.
import { expect } from 'chai';
import { whileReplaced } from '../support/storage.js';
import { failureOf } from './settings-cases.js';

async function filled(define, values, options) {
  const settings = define({}, options);
  await settings.update((draft) => void Object.assign(draft, values));
  await settings.close();
}

export const definedCases = {
  async 'it opens on first use, gives defaults until then, and subscribers hear the stored values'(
    define,
    name,
  ) {
    const settings = define({ theme: 'light' });
    expect((await indexedDB.databases()).some((database) => database.name.endsWith(name))).to.equal(false);
    await filled(define, { theme: 'dark' });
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

  async 'a failure to open goes to onError once, and sync and writes reject with it'(define) {
    const errors = [];
    const settings = define({ a: 0 }, { onError: (error) => errors.push(error) });
    const blocked = () => {
      throw new DOMException('Blocked', 'SecurityError');
    };
    const early = await whileReplaced(IDBFactory.prototype, 'open', blocked, () =>
      failureOf(settings.set('a', 1)),
    );
    const failures = [early, await failureOf(settings.sync()), await failureOf(settings.clear())];
    expect([errors.length, errors[0].code, settings.get('a')]).to.deep.equal([1, 'storage-unavailable', 0]);
    for (const failure of failures) expect(failure).to.equal(errors[0]);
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
