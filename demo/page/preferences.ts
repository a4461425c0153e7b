// The page saves the preferences itself, so that a busy worker cannot hold a change up until a reload loses it.
import { KRelay } from 'krelay';
import { defineSettings } from 'krelay/settings';
import { createStore } from 'zustand/vanilla';
import { Toast } from '../model/features.js';
import type { Preferences } from '../model/preferences.js';

const settings = defineSettings('photo-shrinker', {
  defaults: { size: 1600, format: 'image/webp' as Preferences['format'], quality: 80 },
  firstPaint: ['size', 'format', 'quality'],
  // The user hears when a write fails, so a failure to open needs only the console.
  onError: console.warn,
});

const readSaved = (): Preferences => ({
  size: settings.get('size'),
  format: settings.get('format'),
  quality: settings.get('quality'),
});

export const preferences = createStore(readSaved);

const stopFollowing = settings.subscribe(() => preferences.setState(readSaved()));
let isForgetful = false;

/** Where the browser blocks storage, the app still works, and forgets. */
export async function prefer(name: keyof Preferences, value: Preferences[typeof name]): Promise<void> {
  try {
    if (!isForgetful) return await settings.set(name, value);
  } catch {
    if (!isForgetful)
      KRelay.proxy(Toast).show('This browser will not remember your settings.', { isError: true });
    isForgetful = true;
    stopFollowing();
  }
  preferences.setState({ [name]: value });
}
