// What is measured of each line in the manual's table of stores.
import { storeLines } from '../scripts/doc-examples.js';

const LIBRARIES = storeLines().map(({ library }) => library);
const CASES = [
  ['add', 1000],
  ['add', 10_000],
  ['finish', 1000],
];
const nameOf = (library, change, count) => `store ${library}, ${change} ${count}`;

export const STORE_MEASUREMENTS = LIBRARIES.flatMap((library) =>
  CASES.map(([change, count]) => [nameOf(library, change, count), ['store', { library, change, count }]]),
);

/** Each cell has the time with a mirror, and that of the store alone. */
export const STORE_TABLE = {
  head: [
    'Single changes: ms (the store alone)',
    '1,000 rows added',
    '10,000 rows added',
    '1,000 edits in 2,000 rows',
  ],
  rows: LIBRARIES.map((library) => [library, CASES.map((each) => nameOf(library, ...each))]),
};
