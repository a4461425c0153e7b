import { createMemorySettings, defineSettings, openSettings } from 'krelay/settings';
import { expect, onTestFinished, test, vi } from 'vitest';
import { reactive } from 'vue';
import { memorySuite } from '../contract/settings-suite.js';

for (const [name, run] of Object.entries(memorySuite)) test(name, run);

test('where storage or a secure context is missing, opening says so', async () => {
  await expect(openSettings('app', { defaults: {} })).rejects.toMatchObject({
    code: 'storage-unavailable',
    message: expect.stringMatching(/IndexedDB.*createMemorySettings/),
  });
  vi.stubGlobal('isSecureContext', false);
  onTestFinished(() => vi.unstubAllGlobals());
  await expect(openSettings('app', { defaults: {} })).rejects.toThrow(/HTTPS/);
});

test.each([
  ['', { defaults: {} }],
  ['app', undefined],
  ['app', { defaults: {}, encrypt: 'token' }],
  ['app', { defaults: {}, encrypted: true }],
  ['app', { defaults: {}, version: 1.5 }],
])('bad input to openSettings is refused: %j %j', (name, options) =>
  expect(openSettings(name, options)).rejects.toMatchObject({ code: 'invalid-argument' }),
);

test('on a server, a defined store gives its defaults quietly, and nothing passes between requests', async () => {
  const onError = vi.fn();
  const settings = defineSettings('app', { defaults: { theme: 'light' }, firstPaint: ['theme'], onError });
  const writes = [settings.set('theme', 'dark'), settings.update((draft) => void (draft.theme = 'dark'))];
  expect(settings.get('theme')).toBe('light');
  for (const write of writes) await expect(write).rejects.toMatchObject({ code: 'storage-unavailable' });
  await settings.sync();
  expect([settings.get('theme'), onError.mock.calls]).toEqual(['light', []]);
});

test("a change in place is noticed under fake timers, and through Vue's proxy", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const errors = [];
  const defaults = { seen: new Date(1), tags: new Set() };
  const settings = createMemorySettings({ defaults, onError: (error) => errors.push(error.code) });
  settings.get('seen').setTime(2);
  reactive(settings.get('tags')).add('a');
  expect([settings.get('seen').getTime(), settings.get('tags').size]).toEqual([1, 0]);
  expect(errors).toEqual(['changed-in-place', 'changed-in-place']);
});
