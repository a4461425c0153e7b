// A value that a release has sent is still sent, unless it arrived without its data.
import { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { makeAutoObservable } from 'mobx';
import protobuf from 'protobufjs';
import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { Price } from '../support/hidden-data.js';
import { folderOfRelease } from '../support/releases.js';

const RELEASES = { '0.1.0': 'a9e3088', '0.2.0': '6b33305', '0.3.0': '1a3a4cd', '0.4.0': 'a4673a3' };

const Query = protobuf
  .parse(
    'syntax = "proto3"; message Filter { string text = 1; } message Query { string text = 1; int64 id = 2; Filter filter = 3; oneof by { string name = 5; int32 age = 6; } }',
  )
  .root.lookupType('Query');

function classCallCheck(instance, Class) {
  if (!(instance instanceof Class)) throw new TypeError('Use new.');
}
function LoweredClass() {
  classCallCheck(this, LoweredClass);
}

class Service {
  constructor() {
    Object.defineProperty(this, 'load', { value: this.load.bind(this) });
  }
  load() {
    return this.#fetch();
  }
  #fetch() {}
}

class Actions {
  constructor() {
    makeAutoObservable(this);
  }
  save() {}
}

class Selection {
  get first() {
    return this.rows?.[0];
  }
}

const WHOLE = {
  'a protobuf message with only defaults': () => Query.create(),
  'a protobuf message with a field': () => Query.create({ age: 7 }),
  'a class with only the mark of Immer': () =>
    new (class {
      [Symbol.for('immer-draftable')] = true;
    })(),
  'an empty class, lowered to ES5': () => new LoweredClass(),
  'a class with a bound method and a private one': () => new Service(),
  'a MobX class with only actions': () => new Actions(),
  'a class whose getter has nothing to give': () => new Selection(),
  'an event emitter': () => new EventEmitter(),
  'an object with no prototype': () => Object.create(null),
  'an empty subclass of Map': () => new (class extends Map {})(),
};

const LOSSY = {
  'a private field': () => new Price(),
  'a date of a polyfill': () => Temporal.PlainDate.from('2026-12-24'),
  'inherited data': () => Object.create({ theme: 'dark' }),
  'a field that is not enumerable': () => Object.defineProperty(new Selection(), 'rows', { value: [] }),
};

/** What a relay of that source makes of each value. */
async function outcomesIn(folder, values) {
  const { createTestRelay } = await import(resolve(folder, 'src/testing/index.ts'));
  function send(value) {
    const relay = createTestRelay();
    try {
      relay.proxy({ name: 'it' }).take(value);
      return structuredClone(relay.commands()[0].args[0]);
    } catch ({ code }) {
      return code;
    }
  }
  return Object.fromEntries(Object.entries(values).map(([name, make]) => [name, send(make())]));
}

test.each(Object.entries(RELEASES))(
  'what release %s sent whole arrives as it did',
  async (release, commit) => {
    const then = await outcomesIn(await folderOfRelease(release, commit), WHOLE);
    const sent = Object.keys(then).filter((name) => then[name] !== 'unsendable');
    const now = await outcomesIn('.', WHOLE);
    expect(sent).toContain('a protobuf message with a field');
    expect(sent.map((name) => [name, now[name]])).toEqual(sent.map((name) => [name, then[name]]));
  },
);

test('what would lose data is refused', async () => {
  expect(Object.values(await outcomesIn('.', LOSSY))).toEqual(Object.keys(LOSSY).map(() => 'unsendable'));
});
