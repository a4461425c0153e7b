import { createMemorySettings, openSettings, type Settings } from 'krelay/settings';

export interface Preferences {
  /** The longest side, in pixels. */
  size: number;
  format: 'image/webp' | 'image/jpeg' | 'image/png';
  /** From 1 to 100. */
  quality: number;
}

const defaults: Preferences = { size: 1600, format: 'image/webp', quality: 80 };

/** Where the browser blocks storage, the app still works, and forgets. */
export async function openPreferences(onForgetful: () => void): Promise<Settings<Preferences>> {
  try {
    return await openSettings('photo-shrinker', { defaults });
  } catch (error) {
    console.warn(error);
    onForgetful();
    return createMemorySettings({ defaults });
  }
}
