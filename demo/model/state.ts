import { DEFAULT_PREFERENCES, type Preferences } from './preferences.js';
import type { Shrunk } from './shrink.js';

export interface Photo extends Shrunk {
  id: number;
  file: File;
  /** The preferences that it was shrunk with. */
  recipe: string;
}

export interface Progress {
  done: number;
  total: number;
  name: string;
}

export interface State {
  /** In the order in which they were added. */
  photos: Photo[];
  preferences: Preferences;
  /** Nothing, unless a batch is running. */
  progress: Progress | undefined;
}

export const initialState: State = { photos: [], preferences: DEFAULT_PREFERENCES, progress: undefined };
