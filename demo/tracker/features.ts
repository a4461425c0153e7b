import { defineFeature } from 'krelay';

export const Toast = defineFeature<{ show(message: string): void }>('toast');
export const Panes = defineFeature<{ close(id: number): void }>('panes');
