import { JSDOM } from 'jsdom';
import { createTestRelay, recordCommands } from 'krelay/testing';
import { expect, test } from 'vitest';
import { Cart } from '../.examples/commands/cart.ts';
import { relaySuite } from '../contract/relay-suite.js';
import { Nav, Toast } from '../support/features.js';

for (const [name, run] of Object.entries(relaySuite)) if (name.startsWith('test relay')) test(name, run);

test('each test relay is fresh, and lists its commands until reset', () => {
  const relay = createTestRelay();
  relay.proxy(Toast).show('a');
  relay.proxy(Nav, { sticky: false }).push('/');
  expect(relay.commands().map(({ method }) => method)).toEqual(['show', 'push']);
  expect(relay.commands(Nav)).toEqual([{ feature: 'nav', method: 'push', args: ['/'] }]);
  expect(createTestRelay().commands()).toEqual([]);
  relay.reset();
  expect(relay.commands()).toEqual([]);
  expect(() => relay.advance(-1)).toThrow(/0 or more/);
});

test("what a browser would refuse is refused, and a File is kept, though Node's own cloning does neither", () => {
  const relay = createTestRelay();
  const { window } = new JSDOM();
  for (const value of [new URLSearchParams(), new Headers(), new Event('click'), window.document.body]) {
    expect(() => relay.proxy(Toast).show({ list: [value] })).toThrow(/argument 1 at \.list\[0] is a/);
  }
  relay.proxy(Toast).show([new File([], 'node.txt'), new window.File([], 'jsdom.txt')]);
  expect(relay.commands().map(({ args: [files] }) => files.map(({ name }) => name))).toEqual([
    ['node.txt', 'jsdom.txt'],
  ]);
  const file = new window.File([], 'in a map.txt');
  relay.proxy(Toast).show(new Map([['file', file]]), new Uint8Array(1));
  expect(relay.commands()[1].args[0].get('file')).toBe(file);
});

test("the guide's cart can be undone through a recorded callback", () => {
  const relay = createTestRelay();
  const cart = new Cart(relay);
  cart.remove('tea');
  relay.commands(Toast)[0].args[1]();
  expect(cart.items).toEqual(new Set(['tea']));
});

test('a command that asks gives its answer, or that of onDrop if it is never shown', async () => {
  const confirm = (relay, question) =>
    new Promise((answer) =>
      relay
        .proxy({ name: 'confirm' }, { expiryMs: 30_000, onDrop: () => answer(false) })
        .ask(question, answer),
    );
  const relay = createTestRelay();
  const unasked = confirm(relay, 'Delete?');
  relay.advance(31_000);
  relay.register({ name: 'confirm' }, { ask: (_, answer) => answer(true) }, { owner: relay });
  expect([await unasked, await confirm(relay, 'Delete?')]).toEqual([false, true]);
});

test('waitFor resolves once the command has reached an implementation', async () => {
  const relay = createTestRelay();
  const recording = recordCommands(relay);
  relay.proxy(Toast).show('hi');
  const waiting = recording.waitFor(Toast, 'show');
  expect(await Promise.race([waiting, 'not yet'])).toBe('not yet');
  relay.register(Toast, { show() {} }, { owner: relay });
  relay.advance();
  expect(await waiting).toEqual({ feature: 'toast', method: 'show', args: ['hi'] });
  recording.dispose();
  relay.proxy(Toast).show('unrecorded');
  expect([await recording.waitFor(Toast, 'show')]).toEqual(recording.commands());
});

test("waitFor's timeout says what arrived, what waits and what was dropped", async () => {
  const relay = createTestRelay({ maxQueueSize: 2 });
  const recording = recordCommands(relay);
  relay.register(Nav, { push() {} }, { owner: relay });
  relay.proxy(Nav).push('/');
  for (const text of 'abc') relay.proxy(Toast).show(text);
  await expect(recording.waitFor(Toast, 'show', { timeoutMs: 0 })).rejects.toMatchObject({
    code: 'timeout',
    message: [
      'toast.show() did not arrive within 0 ms.',
      'Arrived: nav.push().',
      'Waiting: toast × 2.',
      'Dropped or failed: toast.show() overflow.',
      'Nothing can handle toast now.',
    ].join('\n'),
  });
});

test('a handler may advance the test relay, even one that another handler dispatched to', () => {
  const [relay, log] = [createTestRelay(), []];
  const next = (text) => () => [log.push(text), relay.proxy(Nav).last(), relay.advance()];
  relay.register(Toast, { show: () => relay.proxy(Nav).first() }, { owner: relay });
  relay.register(Nav, { first: next('first'), last: () => log.push('last') }, { owner: relay });
  relay.proxy(Toast).show();
  expect(log).toEqual(['first', 'last']);
});
