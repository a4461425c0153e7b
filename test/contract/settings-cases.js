// What holds for settings in memory and in storage, encrypted or not. Each case gets `open(defaults, options?)`.
import { expect } from 'chai';
import { Day, Price } from '../support/undeclared.js';

export const failureOf = (promise) =>
  promise.then(
    () => expect.fail('It did not reject.'),
    (error) => error,
  );

export const everyKindOfValue = () => ({
  json: {
    text: 'é\u{1F600}\ud800',
    list: [1.5, true, null, ['Date', 0]],
    nested: JSON.parse('{"__proto__":{"a":1}}'),
  },
  odd: [NaN, -0, -Infinity],
  date: new Date(86_400_000),
  big: -(2n ** 70n),
  map: new Map([[[1], new Set([new Date(1), 'a'])]]),
  bytes: new Uint8Array([0, 255, 128]),
  buffer: new Uint8Array([7, 8]).buffer,
  nothing: null,
});

const unfreezable = () => ({
  set: new Set(['a']),
  nested: { map: new Map([[1, [2]]]), date: new Date(1) },
  bytes: new Uint8Array([1]),
  buffer: new ArrayBuffer(1),
});

const changesInPlace = [
  ({ set }) => set.add('b').add('c'),
  ({ set }) => set.clear(),
  ({ nested }) => nested.map.set(3, 4),
  ({ nested }) => nested.map.delete(1),
  ({ nested }) => nested.date.setTime(2),
  ({ bytes }) => bytes.fill(9),
  ({ buffer }) => new DataView(buffer).setUint8(0, 9),
];

export const settingsCases = {
  async 'a default is read, but is not stored; null is'(open) {
    const settings = await open({ theme: 'light', token: 'none' });
    expect([settings.get('theme'), settings.has('theme'), settings.keys()]).to.deep.equal([
      'light',
      false,
      [],
    ]);
    await settings.set('token', null);
    expect([settings.get('token'), settings.get('token', 'x'), settings.keys()]).to.deep.equal([
      null,
      null,
      ['token'],
    ]);
    await settings.remove('token');
    expect([settings.get('token'), settings.has('token')]).to.deep.equal(['none', false]);
  },

  async 'a write can be read at once, and is a copy'(open) {
    const settings = await open({ list: [] });
    const list = [1];
    const written = settings.set('list', list);
    list.push(2);
    expect(settings.get('list')).to.deep.equal([1]);
    await written;
    expect(() => settings.get('list').push(3)).to.throw(TypeError);
  },

  async 'what is read never differs from what is stored, and a change in place is reported'(open) {
    const errors = [];
    const settings = await open({}, { onError: (error) => errors.push(error.code) });
    await settings.set('value', unfreezable());
    for (const change of [...changesInPlace, ({ set }) => set.add(() => {})]) {
      change(settings.get('value'));
      const read = settings.get('value');
      expect(read).to.deep.equal(unfreezable());
      expect(settings.get('value')).to.equal(read);
      expect(errors.splice(0)).to.deep.equal(['changed-in-place']);
    }
  },

  async 'a value that was changed in place can be passed to set'(open) {
    const errors = [];
    const settings = await open({}, { onError: (error) => errors.push(error.code) });
    for (const change of changesInPlace) {
      await settings.set('value', unfreezable());
      const [value, expected] = [settings.get('value'), unfreezable()];
      change(value);
      change(expected);
      await settings.set('value', value);
      expect(settings.get('value')).to.deep.equal(expected);
    }
    expect(errors).to.deep.equal([]);
  },

  async 'a read does not undo a change that its caller has yet to store'(open) {
    const settings = await open({ bytes: new Uint8Array([1]) }, { onError() {} });
    const bytes = settings.get('bytes');
    bytes[0] = 9;
    expect(settings.get('bytes')).to.deep.equal(new Uint8Array([1]));
    await settings.set('bytes', bytes);
    expect(settings.get('bytes')).to.deep.equal(new Uint8Array([9]));
  },

  async 'a call that changes nothing, and a transfer, are no change in place'(open) {
    const errors = [];
    const settings = await open({ value: unfreezable() }, { onError: (error) => errors.push(error.code) });
    const value = settings.get('value');
    value.set.add('a');
    expect(settings.get('value')).to.equal(value);
    structuredClone(value.bytes, { transfer: [value.bytes.buffer] });
    expect([settings.get('value'), errors]).to.deep.equal([unfreezable(), []]);
  },

  async 'sync resolves once the writes before it are committed'(open) {
    const settings = await open({ a: 0 });
    let committed = 0;
    for (const write of [settings.set('a', 1), settings.update((draft) => void draft.a++)])
      write.then(() => committed++);
    await settings.sync();
    expect([committed, settings.get('a')]).to.deep.equal([2, 2]);
  },

  async 'every kind of value comes back as it was'(open) {
    const settings = await open({});
    for (const [key, value] of Object.entries(everyKindOfValue())) {
      await settings.set(key, value);
      expect(settings.get(key)).to.deep.equal(value);
    }
  },

  async 'a value keeps its identity until it changes'(open) {
    const settings = await open({ font: { size: 1 }, other: 0 });
    const written = settings.set('font', { size: 2 });
    const font = settings.get('font');
    await written;
    await settings.set('font', { size: 2 });
    await settings.update((draft) => void (draft.other = draft.font.size));
    expect(settings.get('font')).to.equal(font);
  },

  async 'updates build on each other, change values in place, and store only what they change'(open) {
    const settings = await open({ count: 0, tags: new Set(), read: 1, gone: 'default' });
    settings.set('gone', 'stored');
    const updates = [1, 2, 3].map((n) =>
      settings.update((draft) => {
        draft.count += draft.read;
        draft.tags.add(n);
        delete draft.gone;
      }),
    );
    expect(settings.get('count')).to.equal(3);
    await Promise.all(updates);
    expect([settings.get('count'), settings.get('tags'), settings.keys()]).to.deep.equal([
      3,
      new Set([1, 2, 3]),
      ['count', 'tags'],
    ]);
    await settings.update((draft) => void (draft.copy = { ...draft, tags: 0, copy: undefined }));
    expect(settings.get('copy')).to.deep.equal({ count: 3, tags: 0, read: 1, gone: 'default' });
  },

  async 'an update that throws, or is async, stores nothing and harms no neighbour'(open) {
    const settings = await open({ a: 0, b: 0 });
    const cause = new Error('no');
    const [thrown, notSync] = await Promise.all([
      failureOf(
        settings.update((draft) => {
          draft.a = 1;
          throw cause;
        }),
      ),
      failureOf(settings.update(async (draft) => (draft.a = 2))),
      settings.set('b', 1),
    ]);
    expect(thrown).to.include({ code: 'update-failed', cause });
    expect(notSync.message).to.contain('must not be async');
    expect([settings.get('a'), settings.get('b')]).to.deep.equal([0, 1]);
  },

  async 'what cannot be stored is refused by its path'(open) {
    const settings = await open({ value: 0 });
    const cycle = {};
    cycle.self = cycle;
    const refusals = [
      [undefined, 'value: it is undefined'],
      [{ list: [() => {}] }, 'value.list[0]: it is a function'],
      [{ at: new URL('http://localhost') }, 'value.at: it is a URL'],
      [new (class User {})(), 'value: it is a User'],
      [{ due: new Day('2026-12-24') }, 'value.due: it is a Day'],
      [[new Price()], 'value[0]: it is a Price'],
      [cycle, 'value.self: it contains itself'],
    ];
    for (const [value, message] of refusals) {
      const error = await failureOf(settings.set('value', value));
      expect(`${error.code} ${error.message}`).to.contain(`unstorable Cannot store ${message}`);
    }
    expect(settings.keys()).to.deep.equal([]);
  },

  async 'a value over the limit is refused'(open) {
    const settings = await open({ value: 0 });
    for (const value of ['x'.repeat(3e8), new Uint8Array(4e7), Array(40).fill('x'.repeat(1e6))]) {
      for (const write of [
        settings.set('value', value),
        settings.update((draft) => void (draft.value = value)),
      ].map(failureOf)) {
        expect((await write).message).to.contain('over the limit of 32 million characters');
      }
    }
    expect(settings.keys()).to.deep.equal([]);
  },

  async 'keys made at run time have a fallback, and clear removes them too'(open) {
    const settings = await open({ theme: 'light' });
    expect([settings.get('draft:1'), settings.get('draft:1', ''), settings.get('constructor')]).to.deep.equal(
      [undefined, '', undefined],
    );
    await Promise.all([
      settings.set('draft:1', 'Dear'),
      settings.set('__proto__', 1),
      settings.set('theme', 'dark'),
    ]);
    expect([settings.get('draft:1', ''), settings.get('__proto__')]).to.deep.equal(['Dear', 1]);
    await settings.clear();
    expect([settings.keys(), settings.get('theme')]).to.deep.equal([[], 'light']);
  },

  async 'listeners hear each change once, see updates whole, and cannot harm each other'(open) {
    const [heard, errors] = [[], []];
    const settings = await open({ a: 0, b: 0 }, { onError: (error) => errors.push(error.code) });
    settings.subscribe('a', () => null.boom);
    const stop = settings.subscribe('a', (a) => heard.push([a, settings.get('b')]));
    settings.subscribe((key) => heard.push(key));
    await settings.update((draft) => void Object.assign(draft, { a: 1, b: 2 }));
    await settings.set('a', 1);
    stop();
    await settings.remove('a');
    expect(heard).to.deep.equal([[1, 2], 'a', 'b', 'a']);
    expect(errors).to.deep.equal(['callback-failed', 'callback-failed']);
  },

  async 'close commits what is pending, and then refuses writes'(open) {
    const settings = await open({ a: 0 });
    let committed = false;
    settings.set('a', 1).then(() => (committed = true));
    await settings.close();
    expect([committed, settings.get('a')]).to.deep.equal([true, 1]);
    expect(await failureOf(settings.set('a', 2))).to.include({ code: 'closed' });
  },
};
