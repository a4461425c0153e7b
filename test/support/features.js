import { defineFeature } from 'krelay';

export const Toast = defineFeature('toast');
export const Nav = defineFeature('nav');
export const Held = defineFeature('held', { whenHidden: 'hold' });
