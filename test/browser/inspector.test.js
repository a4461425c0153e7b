import { KRelay } from 'krelay';
import { mountInspector } from 'krelay/inspector';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Nav, Toast } from '../support/features.js';
import { createModelRig } from '../support/model-rig.js';
import { observe, uniqueName } from '../support/rig.js';
import { range, untilCollected } from '../support/waiting.js';

let page, relay, inspector, shadow;
beforeEach(() => {
  page = observe(KRelay.create(uniqueName()));
  ({ relay } = page);
  inspector = mountInspector(relay);
  shadow = document.querySelector('.krelay-inspector').shadowRoot;
});
afterEach(() => inspector.dispose());

const rows = (table) =>
  [...shadow.querySelectorAll(`.${table} tbody tr`)].map((row) =>
    [...row.cells].map((cell) => cell.textContent),
  );
const timeline = () => rows('timeline').map(([, command, , outcome]) => `${command} ${outcome}`);
const press = (label) =>
  [...shadow.querySelectorAll('button')].find((button) => button.textContent === label).click();

async function exported() {
  const click = vi.spyOn(HTMLAnchorElement.prototype, 'click').mockImplementation(() => {});
  press('Export JSON');
  return (await fetch(click.mock.contexts.at(-1).href)).json();
}

test('it shows features, what waits and why a command was dropped, and filters them', async () => {
  page.handle(Nav, { show() {} });
  relay.proxy(Nav).show({ to: '/', list: [1, [2]], run() {} });
  relay.proxy(Toast).show('waits');
  relay.proxy(Toast, { sticky: false }).show('gone');
  await expect
    .poll(timeline)
    .toEqual([
      'toast.show("gone") dropped: unhandled',
      'toast.show("waits") waiting',
      'nav.show({ to: "/", list: [1, […]], run: ƒ }) delivered',
    ]);
  expect(rows('features')).toEqual([
    ['toast', 'no', '1', '0', '0', '1\n1 unhandled'],
    ['nav', 'yes', '0', '1', '0', '0'],
  ]);
  Object.assign(shadow.querySelector('input'), { value: 'UNHANDLED' }).dispatchEvent(new Event('input'));
  expect(timeline()).toEqual(['toast.show("gone") dropped: unhandled']);
});

test('all that it shows stays text, and it runs no getter', async () => {
  const markup = '<img src=x>';
  const get = vi.fn();
  relay.proxy({ name: markup })[markup](markup, Object.defineProperty({}, markup, { enumerable: true, get }));
  await expect.poll(() => timeline()[0]).toContain(`${markup}.${markup}("${markup}"`);
  expect([shadow.querySelector('img'), get.mock.calls]).toEqual([null, []]);
});

test('a pause keeps new commands out of the log', async () => {
  relay.proxy(Toast).show('before');
  press('Pause');
  relay.proxy(Toast).show('during');
  press('Resume');
  relay.proxy(Toast).show('after');
  expect((await exported()).commands.map(({ args }) => args)).toEqual(['"before"', '"after"']);
});

test('in a flood its history stays bounded, and it writes down few arguments', async () => {
  let looks = 0;
  const watched = new Proxy({}, { ownKeys: () => (looks++, []) });
  page.handle(Toast, { show() {} });
  for (const n of range(100_000)) relay.proxy(Toast).show(n, watched);
  const { commands, metrics } = await exported();
  expect([commands.length, commands.at(-1).id, metrics.delivered, looks]).toEqual([
    500, 100_000, 100_000, 200,
  ]);
  await expect.poll(() => timeline().length).toBe(100);
});

test('it holds no implementation or argument alive, and leaves nothing behind', async () => {
  const references = ((impl, argument) => {
    relay.register(Toast, impl);
    relay.proxy(Toast).show(argument);
    return [new WeakRef(impl), new WeakRef(argument)];
  })({ show() {} }, {});
  await untilCollected(...references);
  inspector.dispose();
  expect(document.querySelector('.krelay-inspector')).toBeNull();
});

test('it shows hosts, instances with what holds them, and calls and states in one timeline with the commands', async () => {
  const rig = createModelRig('Worker', 'plain', relay.scope);
  onTestFinished(rig.host.close);
  const note = rig.noteOf(7);
  note.subscribe(() => {});
  await note.call.write('<b>tea</b>');
  await rig.lab.call.nothing().catch(() => {});
  relay.proxy(Toast).show('last');

  await expect
    .poll(() => timeline().slice(0, 3))
    .toEqual([
      'toast.show("last") waiting',
      'call lab.nothing() failed: lab.nothing() is not a method of that view-model.',
      expect.stringMatching(/^state note\(7\): text arrived: \d+ B$/),
    ]);
  expect(timeline()).toContain('call note(7).write("<b>tea</b>") resolved');
  expect(shadow.querySelector('summary').textContent).toMatch(/2\scalls.*1\sfailed/);
  expect(rows('models').map(([name, ...rest]) => [name.split(' › ')[1], ...rest])).toEqual([
    [undefined, 'ready', ''],
    ['lab', 'ready', 'its worker'],
    ['note(7)', 'ready', 'subscribers: 1'],
  ]);
  const select = shadow.querySelector('select');
  select.selectedIndex = 2;
  select.dispatchEvent(new Event('change', { bubbles: true }));
  expect(shadow.querySelector('pre').textContent).toBe('state:\n  key: 7\n  text: "<b>tea</b>"\n  rows: []');
});

test('a stream is one line, which waits until the stream ends', async () => {
  const rig = createModelRig('Worker', 'plain', relay.scope);
  onTestFinished(rig.host.close);
  const stream = await rig.run('async function* () { yield 1; yield 2; throw new Error("cut off"); }');
  const calls = () => timeline().filter((line) => line.startsWith('call'));
  await Promise.all([stream.next(), stream.next()]);
  await expect.poll(calls).toEqual([expect.stringMatching(/waiting$/)]);
  await expect(stream.next()).rejects.toThrow('cut off');
  await expect.poll(calls).toEqual([expect.stringMatching(/failed: cut off$/)]);
});

test("a host's reset takes its calls, states and commands out of the panel and the log, also during a pause", async () => {
  const [rig, other] = range(2).map(() => createModelRig('Worker', 'plain', relay.scope));
  onTestFinished(() => [rig.host.close(), other.host.close()]);
  await rig.noteOf('private key').call.run(String(({ toast }) => toast.show('private toast')));
  await rig.run(({ toast }, text) => toast.show(text), 'private argument');
  await other.lab.call.echo('of another host');
  relay.proxy(Toast).show('of the page');
  await expect.poll(() => shadow.textContent).toContain('of the page');
  expect(shadow.textContent).toContain('private');
  press('Pause');
  rig.host.reset();
  for (const text of [shadow.textContent, JSON.stringify(await exported())]) {
    expect(text).not.toContain('private');
    expect(text).toMatch(/of another host/);
    expect(text).toMatch(/of the page/);
  }
});
