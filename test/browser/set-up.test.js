// Mistakes in an app's set-up, and what the relay says of them.
import { KRelay } from 'krelay';
import { expect, test, vi } from 'vitest';
import { Toast } from '../support/features.js';
import { observe, uniqueName, withRig } from '../support/rig.js';
import { until } from '../support/waiting.js';

test.each([
  ['classic', /SyntaxError.*blob:.*:1\)/],
  ['module', /SyntaxError|no syntax error/],
])('a %s worker with a syntax error is reported as such', async (type, message) => {
  const { relay, errors } = observe(KRelay.create(uniqueName()));
  const worker = new Worker(URL.createObjectURL(new Blob(['let let'], { type: 'text/javascript' })), {
    type,
  });
  worker.addEventListener('error', (event) => event.preventDefault());
  relay.connect(worker);
  expect((await until(() => errors[0])).message).toMatch(message);
});

test('a service worker and a window are refused, with the way to go', async () => {
  const registration = await navigator.serviceWorker.register(
    new URL('../support/service.worker.js', import.meta.url),
  );
  for (const endpoint of [registration.installing ?? registration.active, navigator.serviceWorker, window]) {
    expect(() => KRelay.connect(endpoint)).toThrow(
      expect.objectContaining({
        code: 'invalid-argument',
        message: expect.stringContaining('MessageChannel'),
      }),
    );
  }
  await registration.unregister();
});

test('a second copy of the package on one page gives one warning', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { KRelay: Second } = await import('../../src/page/default-relay.ts?second');
  const scope = uniqueName();
  KRelay.create(scope).connect(new MessageChannel().port1);
  Second.create(uniqueName()).register(Toast, {});
  expect(warn).not.toHaveBeenCalled();
  for (let n = 0; n < 2; n++) Second.create(scope).register(Toast, {});
  expect(warn.mock.calls).toEqual([[expect.stringContaining('two copies of krelay')]]);
});

test("the app's Comlink transfer handlers do not touch commands", () =>
  withRig('Worker', async (rig) => {
    rig.handle(Toast);
    await rig.worker(({ Comlink, relay, Toast }) => {
      Comlink.transferHandlers.set('array', { canHandle: Array.isArray, serialize: () => ['taken', []] });
      relay.proxy(Toast).show([1]);
      return relay.flush();
    });
    expect(rig.log).toEqual([[1]]);
  }));
