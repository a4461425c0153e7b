import { defineSettings } from 'krelay/settings';

export const settings = defineSettings('tracker', {
  defaults: { isCompact: false },
  firstPaint: ['isCompact'],
});
