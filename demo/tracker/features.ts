import { defineFeature } from 'krelay';

export const Toast = defineFeature<{ show(message: string): void }>('toast');
/** Unlike a toast, it has nothing private in it, and outlasts the account. */
export const Notice = defineFeature<{ show(message: string): void }>('notice');
export const Panes = defineFeature<{ close(id: number): void }>('panes');
