export interface Preferences {
  /** The longest side, in pixels. */
  size: number;
  format: 'image/webp' | 'image/jpeg' | 'image/png';
  /** From 1 to 100. */
  quality: number;
}

/** Preferences as text, to tell whether a photo was shrunk with them. */
export const recipeOf = ({ size, format, quality }: Preferences): string => `${size} ${format} ${quality}`;
