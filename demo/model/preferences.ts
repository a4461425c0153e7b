import { defineSettings } from 'krelay/settings';

export interface Preferences {
  /** The longest side, in pixels. */
  size: number;
  format: 'image/webp' | 'image/jpeg' | 'image/png';
  /** From 1 to 100. */
  quality: number;
}

export const DEFAULT_PREFERENCES: Preferences = { size: 1600, format: 'image/webp', quality: 80 };

/** The view-model tells the user when a write fails, so a failure to open needs only the console. */
export const settings = defineSettings('photo-shrinker', {
  defaults: DEFAULT_PREFERENCES,
  onError: console.warn,
});

export function readPreferences(): Preferences {
  return { size: settings.get('size'), format: settings.get('format'), quality: settings.get('quality') };
}

/** Preferences as text, to tell whether a photo was shrunk with them. */
export const recipeOf = ({ size, format, quality }: Preferences): string => `${size} ${format} ${quality}`;
