import { defineFeature } from 'krelay';
import { defineNavigation } from 'krelay/browser';

export type Route = { screen: 'gallery' } | { screen: 'photo'; id: number };

export interface ToastOptions {
  isError?: boolean;
  onUndo?: () => void;
}

export const Nav = defineNavigation<Route>();
export const Toast = defineFeature<{ show(message: string, options?: ToastOptions): void }>('toast');
export const Progress = defineFeature<{
  show(done: number, total: number, label: string): void;
  hide(): void;
}>('progress');
/** Says only that the state has changed. The page then reads it, so a component that mounts late misses nothing. */
export const Screen = defineFeature<{ refresh(): void }>('screen');
export const Thumbnails = defineFeature<{ draw(id: number, bitmap: ImageBitmap): void }>('thumbnails');
export const Counter = defineFeature<{ count(n: number): void }>('counter');
