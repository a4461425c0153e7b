import { defineFeature } from 'krelay';
import { defineNavigation } from 'krelay/browser';

export const Toast = defineFeature<{ show(message: string): void }>('toast');
export const Nav = defineNavigation();
