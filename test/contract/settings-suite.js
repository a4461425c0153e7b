import { createMemorySettings, defineSettings, openSettings } from 'krelay/settings';
import { uniqueName } from '../support/rig.js';
import { definedCases } from './defined-cases.js';
import { erasingCases } from './erasing-cases.js';
import { journalCases } from './journal-cases.js';
import { orderCases } from './order-cases.js';
import { settingsCases } from './settings-cases.js';
import { sharingCases } from './sharing-cases.js';
import { storageCases } from './storage-cases.js';

// Cases leave older copies open while they upgrade a store. Any other error is uncaught, and so fails the run.
const onError = (error) => error.code === 'newer-version' || reportError(error);

const over = (kind, cases, create) =>
  Object.entries(cases).map(([title, body]) => [
    `settings ${kind}: ${title}`,
    async () => {
      const storeName = uniqueName();
      const opened = [];
      const open = (defaults, options, name = storeName) => {
        opened.push(create(name, { defaults, onError, ...options }));
        return opened.at(-1);
      };
      try {
        await body(open, storeName);
      } finally {
        await Promise.all((await Promise.allSettled(opened)).map(({ value }) => value?.close()));
      }
    },
  ]);

export const memorySuite = Object.fromEntries(
  over('in memory', settingsCases, (_, options) => createMemorySettings(options)),
);

/** Every case over every kind of store, by name. */
export const settingsSuite = {
  ...memorySuite,
  ...Object.fromEntries([
    ...over(
      'stored',
      { ...settingsCases, ...storageCases, ...sharingCases, ...orderCases, ...erasingCases, ...journalCases },
      openSettings,
    ),
    ...over('encrypted', settingsCases, (name, options) => openSettings(name, { ...options, encrypt: true })),
    ...over('defined', { ...settingsCases, ...definedCases }, defineSettings),
  ]),
};
