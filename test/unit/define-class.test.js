import { runInNewContext } from 'node:vm';
import { createNextState } from '@reduxjs/toolkit';
import { defineClass } from 'krelay';
import { createMemorySettings } from 'krelay/settings';
import { createTestRelay } from 'krelay/testing';
import { defineClass as defineInWorker } from 'krelay/worker';
import { makeAutoObservable } from 'mobx';
import { SvelteMap, SvelteSet } from '../../node_modules/svelte/src/reactivity/index-client.js';
import { proxyMap } from 'valtio/vanilla/utils';
import { expect, onTestFinished, test, vi } from 'vitest';
import { reactive } from 'vue';
import { Field } from '../../src/hooks/field.ts';
import { Line, makeOrder, Money, ORDER, readOrder } from '../support/classes.js';
import { Toast } from '../support/features.js';

function send(value) {
  const relay = createTestRelay();
  relay.proxy(Toast).show(value);
  return relay.commands()[0].args[0];
}

test('both entries have the same function', () => expect(defineInWorker).toBe(defineClass));

test.each([
  [['', Line], /name must be/],
  [['line', () => {}], /must be a class/],
  [['line', new Line(1)], /must be a class/],
  [['object', Object], /must be a class/],
  [['line', Line, { toData: String }], /both toData and fromData/],
  [['line', Line, { toJSON: String }], /one of toData, fromData/],
  [['stack', class extends Array {}], /\{ toData, fromData }, as the data of a Array/],
  [['buffer', Buffer], /\{ toData, fromData }/],
  [['url', URL], /\{ toData, fromData }, as the data of a URL/],
])('a declaration that cannot work throws at once: %#', (args, message) => {
  expect(() => defineClass(...args)).toThrow(message);
  expect(readOrder(send(makeOrder()))).toEqual(ORDER);
});

test('after a hot reload, old and new instances arrive as the new class, and a clash of names warns', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  function load(version) {
    class Note {
      get version() {
        return version;
      }
    }
    defineClass('note', Note);
    return Note;
  }
  const notes = [1, 2].map((version) => new (load(version))());
  expect([send(notes).map(({ version }) => version), warn.mock.calls]).toEqual([[2, 2], []]);
  defineClass('note', class Memo {});
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Each Note now arrives as a Memo')]]);
});

test('neither a constructor nor a setter runs, and a field may hide a getter', () => {
  const calls = [];
  class Account {
    constructor() {
      calls.push('constructor');
      Object.defineProperty(this, 'name', { value: 'own', enumerable: true });
    }
    set name(value) {
      calls.push(value);
    }
  }
  defineClass('account', Account);
  const account = new Account();
  expect([send(account).name, calls]).toEqual(['own', ['constructor']]);
});

test("a class of the platform that cannot cross can be declared, and so can an error's conversion fail", () => {
  class Failure extends Error {}
  defineClass('url', URL, { toData: String, fromData: (href) => new URL(href) });
  defineClass('failure', Failure, { toData: () => null.boom, fromData: () => new Failure() });
  expect(send(new URL('http://localhost/a')).pathname).toBe('/a');
  expect(send(new Failure('late'))).toMatchObject({ name: 'Error', message: 'late' });
});

test('a function in a field of an instance is refused', () => {
  expect(() => send(Object.assign(new Line(1), { save() {} }))).toThrow(/at \.save is a Function/);
});

test("what a store observes arrives as plain data, unless its class is declared, and so do a store's collections", () => {
  class Todo {
    done = false;
    toggle() {}
  }
  const entries = [[1, 2]];
  const arrived = send([
    reactive(new Todo()),
    makeAutoObservable(new Todo()),
    new SvelteMap(entries),
    new SvelteSet([1]),
    proxyMap(entries),
  ]);
  expect(arrived).toStrictEqual([
    { done: false },
    { done: false },
    new Map(entries),
    new Set([1]),
    new Map(entries),
  ]);
  expect(send(reactive(new Line(1)))).toStrictEqual(new Line(1));
  const draftable = Object.assign(new Todo(), { [Symbol.for('immer-draftable')]: true });
  createNextState(draftable, (draft) => void expect(send(draft)).toStrictEqual({ done: false }));
});

test("another realm's built-in values cross, and so do the dates of fake timers", () => {
  expect(send(runInNewContext('[new Map([[1, new Date(2)]]), new Set([/a/])]'))).toEqual([
    new Map([[1, new Date(2)]]),
    new Set([/a/]),
  ]);
  vi.useFakeTimers({ now: 5 });
  onTestFinished(vi.useRealTimers);
  expect(send(new Date()).getTime()).toBe(5);
});

test('settings still refuse an instance', async () => {
  const settings = createMemorySettings({ defaults: {} });
  for (const value of [new Line(1), new Money(1)])
    await expect(settings.set('it', value)).rejects.toMatchObject({ code: 'unstorable' });
});

test("a field's draft tells records apart by what their class keeps in private", () => {
  const model = { getState: () => ({}), subscribe: () => () => {} };
  const field = new Field();
  const bindingOf = (cents) => ({
    model,
    select: () => '',
    send: () => new Promise(() => {}),
    key: new Money(cents),
  });
  void field.set(bindingOf(1), 'typed');
  expect([1, 2].map((cents) => field.typed(bindingOf(cents))?.value)).toEqual(['typed', undefined]);
});
