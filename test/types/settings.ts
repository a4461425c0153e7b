import { createMemorySettings, defineSettings, openSettings } from 'krelay/settings';

const settings = await openSettings('app', {
  defaults: {
    theme: 'light' as 'light' | 'dark',
    launches: 0,
    font: { sizes: [1] },
    tags: new Set<string>(),
  },
  encrypt: ['theme'],
});

settings.get('theme') satisfies 'light' | 'dark';
settings.subscribe('launches', (launches) => launches.toFixed());
await settings.set('font', settings.get('font'));
await settings.update((draft) => void draft.font.sizes.push(2));
// @ts-expect-error an unknown key
settings.get('colour');
// @ts-expect-error a value of another type
await settings.set('theme', 'sepia');
// @ts-expect-error what get returns is read-only at every depth
settings.get('font').sizes.push(2);
// @ts-expect-error a set too
settings.get('tags').add('a');
// @ts-expect-error an async update
await settings.update(async () => {});
// @ts-expect-error a misspelt key would stay unencrypted
await openSettings('app', { defaults: { token: '' }, encrypt: ['tokne'] });

const drafts = createMemorySettings<{ count: number; [key: `draft:${string}`]: string }>({
  defaults: { count: 0 },
});
drafts.get('count') satisfies number;
drafts.get('draft:1', '') satisfies string;
// @ts-expect-error with no fallback it may be undefined
drafts.get('draft:1') satisfies string;

const defined = defineSettings('app', { defaults: { theme: 'light' }, firstPaint: ['theme'] });
defined.getDefault('theme') satisfies string;
await defined.sync();
// @ts-expect-error a misspelt key would never be copied
defineSettings('app', { defaults: { theme: 'light' }, firstPaint: ['thme'] });
