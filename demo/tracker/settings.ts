import { defineSettings } from 'krelay/settings';
import type { Account } from './state';

export const settings = defineSettings('tracker', {
  defaults: { isCompact: false, account: 'Developer' as Account | null },
  firstPaint: ['isCompact'],
});
