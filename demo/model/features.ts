import { defineFeature } from 'krelay';
import { defineNavigation } from 'krelay/browser';

export type Route = { screen: 'gallery' } | { screen: 'photo'; visit: string; id: number };

export interface ToastOptions {
  isError?: boolean;
  /** Lines under the message. */
  details?: string[];
  /** Only the view-model of that visit can undo. */
  undo?: { visit: string; run(): void };
}

export const Nav = defineNavigation<Route>();
export const Toast = defineFeature<{ show(message: string, options?: ToastOptions): void }>('toast');
export const Focus = defineFeature<{ photo(id: number): void }>('focus');
export const Counter = defineFeature<{ count(n: number): void }>('counter');
