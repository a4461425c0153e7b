// A copy that opens finishes the erasures that others have noted, also those of a copy that is still at work.
import { openSettings } from 'krelay/settings';
import { expect, test } from 'vitest';
import { uniqueName } from '../support/rig.js';
import { pause, range } from '../support/waiting.js';

const OPTIONS = { defaults: {}, encrypt: ['secret'] };
const ROUNDS = 30;

test.each([
  ['remove', (settings) => settings.remove('plain')],
  ['set to null', (settings) => settings.set('plain', null)],
])('an update reads a value from before a later %s, while another copy opens', async (_, erase) => {
  const results = [];
  for (const round of range(ROUNDS)) {
    const name = uniqueName();
    const writer = await openSettings(name, OPTIONS);
    await writer.set('plain', 'text');
    const opening = openSettings(name, OPTIONS);
    // The writes meet the opening at different stages.
    await pause(round % 3);
    const moved = writer.update((draft) => {
      draft.secret = draft.plain;
    });
    await Promise.all([moved, erase(writer)]);
    const other = await opening;
    await other.sync();
    results.push(other.get('secret'));
    await Promise.all([writer.close(), other.close()]);
  }
  expect(results).toEqual(Array(ROUNDS).fill('text'));
});
