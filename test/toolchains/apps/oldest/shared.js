import { createMemorySettings } from 'krelay/settings';

export const settings = createMemorySettings({ defaults: { theme: 'light' } });
