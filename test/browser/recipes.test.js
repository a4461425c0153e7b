import { KRelay } from 'krelay';
import { openSettings } from 'krelay/settings';
import { expect, test } from 'vitest';
import '../.examples/frameworks/toast-banner.ts';
import { openEditorSettings } from '../.examples/settings/upgrade.ts';
import { Toast } from '../support/features.js';

test('a sub-worker reaches a custom element, and only through its own methods', async () => {
  const errors = [];
  KRelay.configure({ onError: (error) => errors.push(error.code) });
  const banner = document.body.appendChild(document.createElement('toast-banner'));
  const { parent } = await import('../.examples/frameworks/start.ts');
  await expect.poll(() => banner.textContent).toBe('Hello from below');
  parent.terminate();
  KRelay.proxy(Toast).remove();
  expect([banner.isConnected, errors]).toEqual([true, ['missing-method']]);
  banner.remove();
  expect(KRelay.isRegistered(Toast)).toBe(false);
});

test('the migration adds a field to a stored object', async () => {
  const name = crypto.randomUUID();
  const before = await openSettings(name, { defaults: {} });
  await before.set('font', { size: 20 });
  await before.close();
  const after = await openEditorSettings(name);
  expect(after.get('font')).toEqual({ size: 20, ligatures: false });
  await after.close();
});
