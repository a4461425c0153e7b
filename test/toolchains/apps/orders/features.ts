import { defineFeature } from 'krelay';

export const Toast = defineFeature<{ show(message: string, onUndo?: () => void): void }>('toast');
export const List = defineFeature<{ focus(id: number): void }>('list');
