// Fills a real quota, and tells what settings can still do.
import { openDB } from 'idb';
import { openSettings } from 'krelay/settings';
import { outcomeOf } from './storage.js';
import { range, until } from './waiting.js';

/** Text that no engine can compress. */
export const noise = (length) =>
  range(length / 10)
    .map(() => Math.random().toString(36).slice(2, 12))
    .join('');

/** Writes values of each length, until no more fit. */
async function fill(write, lengths) {
  let count = 0;
  for (const length of lengths) {
    const fits = () =>
      write(`filler ${count++}`, noise(length)).then(
        () => true,
        () => false,
      );
    while (await fits()) if (count > 2000) throw new Error('The quota is not small.');
  }
}

export async function fillAndErase() {
  const open = () => openSettings('full', { defaults: {}, encrypt: ['token'] });
  const [settings, other] = [await open(), await open()];
  const half = settings.update((draft) => void Object.assign(draft, { a: 1, large: noise(2e7), z: 1 }));
  const halfAnUpdate = [await outcomeOf(half), (await open()).keys().length > 0];

  // Chromium keeps these as files. It gives back the room of smaller values only when it compacts its database.
  await fill(settings.set, [200_000]);
  await Promise.all(range(4).map((n) => settings.remove(`filler ${n}`)));
  const afterRemove = await outcomeOf(settings.set('note', noise(200_000)));
  await fill(settings.set, [200_000]);
  await settings.clear();
  const afterClear = await outcomeOf(settings.set('note', noise(500_000)));

  await settings.clear();
  await Promise.all([settings.set('token', 'secret'), settings.set('theme', 'dark')]);
  const database = await openDB('other data', 1, { upgrade: (it) => it.createObjectStore('files') });
  await fill((key, value) => database.put('files', value, key), [200_000, 10_000, 100]);
  await settings.remove('token');
  await until(() => !other.has('token'));
  await settings.clear();
  await other.sync();
  const keptBesideOtherData = [settings.keys(), other.keys(), (await open()).keys()];
  return { halfAnUpdate, afterRemove, afterClear, keptBesideOtherData };
}
