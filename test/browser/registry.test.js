import { KRelay } from 'krelay';
import { beforeEach, expect, test, vi } from 'vitest';
import { Toast } from '../support/features.js';
import { uniqueName } from '../support/rig.js';
import { collectGarbage, until, untilCollected } from '../support/waiting.js';

let relay, shown;
beforeEach(() => {
  relay = KRelay.create(uniqueName());
  shown = [];
});

/** Registers an implementation that refers to its owner, and returns a weak reference to it. */
function registerLoosely(options) {
  const impl = { options, show: (text) => shown.push(text) };
  relay.register(Toast, impl, options);
  return new WeakRef(impl);
}

test('an implementation that nothing keeps is collected, and one warning names the remedies', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  await untilCollected(registerLoosely());
  relay.dispatch(Toast, (it) => void [it.show(1), it.show(2)]);
  expect(relay.getPendingCount(Toast)).toBe(2);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/toast.*owner.*Registration/)]]);
});

test.each([
  ['owner', () => ({ owner: {} })],
  ['signal', () => ({ signal: new AbortController().signal })],
])('an implementation lives as long as its %s, even if it refers to it', async (_, makeOptions) => {
  const held = [makeOptions()];
  const impl = registerLoosely(held[0]);
  await collectGarbage();
  relay.proxy(Toast).show('alive');
  expect(shown).toEqual(['alive']);
  await untilCollected(impl, new WeakRef(Object.values(held.pop())[0]));
  expect(relay.isRegistered(Toast)).toBe(false);
});

test('a Registration keeps its implementation until it is disposed, and no longer', async () => {
  const owner = {};
  const [registration, impl] = ((impl) => [relay.register(Toast, impl, { owner }), new WeakRef(impl)])({});
  const alone = relay.register({ name: 'alone' }, {});
  await collectGarbage();
  expect(relay.getDebugInfo().registeredFeatures).toEqual(['toast', 'alone']);
  registration[Symbol.dispose]();
  await untilCollected(impl);
  expect([relay.getDebugInfo().registeredFeatures, owner, alone]).toEqual([['alone'], {}, expect.anything()]);
});

test('an implementation that the app keeps does not keep its owner', async () => {
  const impl = { show() {} };
  const owner = ((element) => (relay.register(Toast, impl, { owner: element }), new WeakRef(element)))(
    document.createElement('p'),
  );
  await untilCollected(owner);
  expect([relay.isRegistered(Toast), impl]).toEqual([false, expect.anything()]);
});

test('an owner out of the document counts as absent, even in a shadow root, until it returns', async () => {
  const host = document.body.appendChild(document.createElement('div'));
  const owner = document.createElement('p');
  registerLoosely({ owner });
  relay.proxy(Toast).show('waited');
  expect([relay.isRegistered(Toast), shown]).toEqual([false, []]);
  host.attachShadow({ mode: 'closed' }).append(owner);
  await until(() => shown.length);
  host.remove();
  expect([relay.isRegistered(Toast), shown]).toEqual([false, ['waited']]);
});
