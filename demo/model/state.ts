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
  /** Tells this view-model from those before a reload or a restart, whose photos had the same ids. */
  visit: string;
  /** In the order in which they were added. */
  photos: Photo[];
  /** Nothing, unless a batch is running. */
  progress: Progress | undefined;
}

export const initialState: State = { visit: '', photos: [], progress: undefined };
