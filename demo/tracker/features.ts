import { defineFeature } from 'krelay';
import { defineNavigation } from 'krelay/browser';

export const Toast = defineFeature<{ show(message: string): void }>('toast');
export const Confirm = defineFeature<{ ask(question: string, answer: (yes: boolean) => void): void }>(
  'confirm',
);
export const Nav = defineNavigation();
