// Copies of a real store write at random, while commits fail, are refused for room, or lose races.
import fc from 'fast-check';
import { deleteSettings, openSettings } from 'krelay/settings';
import { expect, test } from 'vitest';
import { seededRuns } from '../support/seed.js';
import { uniqueName } from '../support/rig.js';
import { canExplain, updatedValue } from '../support/settings-history.js';
import { LARGE, noRoomForLarge, valuesOf, whileCommitsFail } from '../support/storage.js';
import { pause, range } from '../support/waiting.js';

const COPIES = 3;
const OPTIONS = { defaults: {}, encrypt: ['secret'], onError() {} };

const key = fc.constantFrom('a', 'b', 'secret');
const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([value, weight]) => Array(weight).fill(value)));
const write = fc.record({
  kind: weighted({ update: 9, set: 6, remove: 2, clear: 2, tooLarge: 2, delete: 1 }),
  key,
  source: key,
});
/** The writes of one task, and what their copy waits for before its next task. */
const task = fc.record({
  writes: fc.array(write, { minLength: 1, maxLength: 3 }),
  then: fc.constantFrom('microtask', 'task', 'outcome'),
});
const round = fc.record({
  scripts: fc.array(fc.array(task, { maxLength: 2 }), { minLength: COPIES, maxLength: COPIES }),
  faults: fc.array(weighted({ none: 6, failure: 1, lostConnection: 1 }), { maxLength: 10 }),
  room: weighted({ some: 5, none: 1 }),
});

function faultsOf({ faults, room }) {
  const coming = [...faults];
  return (rows, transaction) => {
    if (room === 'none') return 'QuotaExceededError';
    const fault = coming.shift();
    if (fault === 'lostConnection') transaction.db.close();
    return fault === 'failure' ? 'OperationError' : noRoomForLarge(rows);
  };
}

/** Makes writes, and keeps the history of those that resolve. */
function recorder(name, copies, outcomes) {
  const history = [];
  const unsettled = new Set();
  let time = 0;

  function start(entry) {
    const { kind, key, source, id } = entry;
    const settings = copies[entry.copy];
    if (kind === 'delete') return deleteSettings(name);
    if (kind === 'clear') return settings.clear();
    if (kind === 'remove') return settings.remove(key);
    if (kind !== 'update') return settings.set(key, kind === 'set' ? id : id.padEnd(LARGE.length));
    return settings.update((draft) => {
      entry.runs++;
      entry.read = draft[source]?.trim();
      draft[key] = updatedValue(id, entry.read);
    });
  }

  async function make(copy, { kind, key, source }) {
    const made = ++time;
    const entry = { copy: kind === 'delete' ? `of deletion ${made}` : copy, kind, key, id: `w${made}`, made };
    if (kind === 'update') Object.assign(entry, { source, runs: 0 });
    unsettled.add(entry);
    try {
      await start(entry);
      // An update's first run is for readers. One that has had its second, and is still not through, has lost.
      const loser = [...unsettled].find((it) => it.copy === copy && it.made < made && it.runs > 1);
      history.push({ ...entry, settled: ++time, passedLoser: loser?.made });
      outcomes.add(entry.runs > 2 ? 'lost a race' : 'stored');
    } catch (error) {
      outcomes.add(error.code ?? error);
      // There is always a way out.
      if (kind === 'remove' || kind === 'clear') expect(error.code).toBe('storage-failed');
    } finally {
      unsettled.delete(entry);
    }
  }
  return { history, make };
}

async function play(script, make) {
  const made = [];
  for (const { writes, then } of script) {
    made.push(...writes.map(make));
    // A removal that shares a refused commit is made again, and the copy's next commit may be under way by then.
    if (then === 'outcome' || writes.some(({ kind }) => kind === 'tooLarge')) await Promise.all(made);
    else await (then === 'task' ? pause(0) : null);
  }
  await Promise.all(made);
}

test('what is stored is the result of the writes that resolved, in an order that keeps each copy’s own', async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(fc.array(round, { minLength: 2, maxLength: 3 }), async (rounds) => {
    const name = uniqueName();
    const copies = await Promise.all(range(COPIES).map(() => openSettings(name, OPTIONS)));
    const { history, make } = recorder(name, copies, outcomes);
    try {
      for (const round of rounds) {
        await whileCommitsFail(faultsOf(round), () =>
          Promise.all(round.scripts.map((script, copy) => play(script, (write) => make(copy, write)))),
        );
        const witness = await openSettings(name, OPTIONS);
        const stored = valuesOf(witness);
        await witness.close();
        expect(canExplain(history, stored), JSON.stringify({ stored, history })).toBe(true);
        await Promise.all(copies.map((copy) => copy.sync()));
        for (const copy of copies) expect(valuesOf(copy)).toEqual(stored);
      }
    } finally {
      await Promise.all(copies.map((copy) => copy.close()));
    }
  });
  await fc.assert(property, { ...seededRuns(150), endOnFailure: true });
  expect(outcomes).toEqual(new Set(['stored', 'lost a race', 'storage-full', 'storage-failed']));
});
